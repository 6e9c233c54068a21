import { inTransaction, type Db } from '../database/db.ts';

/** Finds GST returns that are not stored whole, and invoices that a removed or replaced one left behind. */
export const verifyGstReturns = (db: Db): Promise<string[]> =>
  inTransaction(db, async (session) => {
    const sums = await db.driver.filings
      .aggregate<{ _id: string; count: number }>(
        [{ $group: { _id: '$returnId', count: { $sum: { $size: '$invoices' } } } }],
        { session },
      )
      .toArray();
    const stored = new Map(sums.map(({ _id, count }) => [_id, count]));
    const returns = await db.driver.gstReturns.find({}, { session }).toArray();
    const loaded = new Map(
      returns.map(({ _id, invoices, otherInvoices }) => [_id, invoices + otherInvoices]),
    );
    return [...new Set([...loaded.keys(), ...stored.keys()])].flatMap((returnId) => {
      const [has, shouldHave] = [stored.get(returnId) ?? 0, loaded.get(returnId) ?? 0];
      return has === shouldHave
        ? []
        : `The GST return ${returnId} has ${has} invoices, and not ${shouldHave}`;
    });
  });
