import type { Db } from 'mongodb';
import { printNote } from '../terminal.ts';

/**
 * The importer puts no claim on a budget. So each claim is given the budget of its state and the programme
 * of its activity, straight in its document and without a ledger.
 */
export async function inventFunding(database: Db): Promise<void> {
  printNote('Giving each claim a budget and a programme…');
  const codeFrom = (field: string): object => ({
    $toUpper: { $replaceAll: { input: field, find: ' ', replacement: '-' } },
  });
  const facets = [{ $concat: ['budget:', '$budgetCode'] }, { $concat: ['programme:', '$programmeCode'] }];
  await database
    .collection('dealer_claims')
    .updateMany({}, [
      { $set: { budgetCode: codeFrom('$dealer.state'), programmeCode: codeFrom('$activityType') } },
      { $set: { facets: { $concatArrays: ['$facets', facets] } } },
    ]);
}

export const fundingCodeOf = (name: string): string => name.toUpperCase().replaceAll(' ', '-');
