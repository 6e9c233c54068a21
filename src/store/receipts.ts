import type { Db, Tx } from './db.ts';
import type { Receipt } from './documents.ts';

export const findReceipt = (db: Db, id: string): Promise<Receipt | null> => db.receipts.findOne({ _id: id });

export async function saveReceipts(db: Db, receipts: (Receipt | null)[], session?: Tx): Promise<void> {
  const given = receipts.filter((receipt) => receipt !== null);
  if (given.length > 0) await db.receipts.insertMany(given, { session });
}
