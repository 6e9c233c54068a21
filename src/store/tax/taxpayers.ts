import { unique } from '../../domain/lists.ts';
import { panOf } from '../../domain/payments/payee.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { newTaxpayer, partOf, type Taxpayer } from '../../domain/tax/taxpayer.ts';
import { shortOf } from '../../domain/tax/withholding.ts';
import type { Db, Tx } from '../database/db.ts';
import { findByKeys, replaceAll } from '../database/many.ts';
import { pageOf } from '../database/paging.ts';
import type { Write } from '../database/write-together.ts';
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
 * Gives the write that saves a taxpayer which was read before the transaction. It matches nothing if the taxpayer has
 * changed since. This gives null if that is known already.
 */
export async function taxpayerWriteOf(
  db: Db,
  dealerId: string,
  { before, after }: { before: Taxpayer; after: Taxpayer },
  session: Tx,
): Promise<Write | null> {
  const { taxpayerId: _id, version } = before;
  // A taxpayer that holds the dealer is the right one. Otherwise the dealer's PAN may have changed just before it was read.
  if (!partOf(before, dealerId)) {
    const present = await taxpayerOf(db, dealerId, session);
    if (present.taxpayerId !== _id || present.version !== version) return null;
  }
  const { namespace } = db.driver.taxpayers;
  const document = { ...nextVersionOf(after), _id };
  return version === 0
    ? { namespace, name: 'insertOne', document }
    : { namespace, name: 'replaceOne', filter: { _id, version }, replacement: document, hint: '_id_' };
}
