import { unique } from '../../domain/lists.ts';
import { panOf } from '../../domain/payments/payee.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { newTaxpayer, partOf, type Taxpayer } from '../../domain/tax/taxpayer.ts';
import { shortOf } from '../../domain/tax/withholding.ts';
import type { Db, Tx } from '../database/db.ts';
import { isDuplicate } from '../database/errors.ts';
import { findByKeys, replaceAll } from '../database/many.ts';
import { pageOf } from '../database/paging.ts';
import { writeTogether, type Write } from '../database/write-together.ts';
import { findPayees } from '../payments/payees.ts';
import { findUsersBy } from '../people/users.ts';

/** Gives each of these taxpayers as it is stored, under its id. One that was never saved is given back as it is. */
export async function findTaxpayers(
  db: Db,
  blanks: Taxpayer[],
  session?: Tx,
): Promise<Map<string, Taxpayer>> {
  const ids = unique(blanks.map(({ taxpayerId }) => taxpayerId));
  const stored = await findByKeys(db.driver.taxpayers, '_id', ids, session);
  return new Map([...blanks, ...stored].map((taxpayer) => [taxpayer.taxpayerId, taxpayer]));
}

export const findTaxpayer = async (db: Db, blank: Taxpayer, session?: Tx): Promise<Taxpayer> =>
  (await findTaxpayers(db, [blank], session)).get(blank.taxpayerId) ?? blank;

/** Gives each dealer's taxpayer, under the dealer's id. The outlets of one PAN get the same object. */
export async function taxpayersOf(db: Db, dealerIds: string[], session?: Tx): Promise<Map<string, Taxpayer>> {
  const payees = await findPayees(db, dealerIds, session);
  const blanks = (await findUsersBy(db, 'userId', dealerIds, session)).map(
    (dealer) =>
      [dealer.userId, newTaxpayer(dealer.userId, panOf(dealer, payees.get(dealer.userId)))] as const,
  );
  const found = await findTaxpayers(
    db,
    blanks.map(([, blank]) => blank),
    session,
  );
  return new Map(blanks.map(([dealerId, blank]) => [dealerId, found.get(blank.taxpayerId) ?? blank]));
}

export async function taxpayerOf(db: Db, dealerId: string, session?: Tx): Promise<Taxpayer> {
  const taxpayer = (await taxpayersOf(db, [dealerId], session)).get(dealerId);
  if (!taxpayer) throw new Error(`Dealer ${dealerId} is missing`);
  return taxpayer;
}

/** Lists the taxpayers whose tax is short or over. There are no more taxpayers than PANs, so this needs no index. */
export const listUnevenTaxpayers = (db: Db, page: PageRequest): Promise<Page<Taxpayer>> =>
  pageOf(db.driver.taxpayers, { filters: [{ shortPaise: { $ne: 0 } }], index: '_id_', rising: '_id' }, page);

const nextVersionOf = (taxpayer: Taxpayer): Taxpayer => ({
  ...taxpayer,
  version: taxpayer.version + 1,
  shortPaise: shortOf(taxpayer),
});

/** They must have been read in this transaction. */
export const saveTaxpayers = (db: Db, taxpayers: Taxpayer[], session: Tx): Promise<void> =>
  replaceAll(db.driver.taxpayers, taxpayers.map(nextVersionOf), ({ taxpayerId }) => taxpayerId, session);

/**
 * Saves a taxpayer that was read before the transaction, together with `others`. Gives false if it has changed since,
 * or is no longer the dealer's. The transaction must not be committed then.
 */
export async function saveIfUnchanged(
  db: Db,
  dealerId: string,
  { before, after }: { before: Taxpayer; after: Taxpayer },
  others: Write[],
  session: Tx,
): Promise<boolean> {
  const { taxpayerId: _id, version } = before;
  const { namespace } = db.driver.taxpayers;
  const document = { ...nextVersionOf(after), _id };
  // A change of PAN saves the taxpayer that the dealer leaves. So one that was never saved has not been left.
  if (version === 0)
    return writeTogether(db, [{ namespace, name: 'insertOne', document }, ...others], session).catch(
      (error: unknown) => {
        if (isDuplicate(error)) return false;
        throw error;
      },
    );
  // A taxpayer that holds the dealer is still the dealer's. Any other may have been left just before it was read.
  if (!partOf(before, dealerId) && (await taxpayerOf(db, dealerId, session)).taxpayerId !== _id) return false;
  const write = {
    namespace,
    name: 'replaceOne',
    filter: { _id, version },
    replacement: document,
    hint: '_id_',
  } as const;
  return writeTogether(db, [write, ...others], session);
}
