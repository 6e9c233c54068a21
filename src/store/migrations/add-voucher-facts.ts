import type { AnyBulkWriteOperation } from 'mongodb';
import type { WithId } from '../../../models/fields.ts';
import { claimVouchers } from '../../domain/journal/claim-vouchers.ts';
import { owedPaiseOf } from '../../domain/journal/ledger-entries.ts';
import { billsOf, type StoredVoucher, type Voucher } from '../../domain/journal/vouchers.ts';
import type { Payment } from '../../domain/payments/payment.ts';
import type { Config } from '../../platform/config.ts';
import { batchesOf } from '../database/batching.ts';
import { inTransaction, type Db } from '../database/db.ts';
import { findByKeys } from '../database/many.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { openLedgers } from '../journal/dealer-ledgers.ts';

type Facts = Pick<Voucher, 'invoice' | 'budgetCode' | 'bills' | 'reference'> & { dealerId: string };

/** Until format 5, a payment settled each invoice's whole total, and a run's credit note was voided claim by claim. */
function paymentFacts(
  { kind, narration }: Voucher,
  { method, dealer, invoices, paymentNumber }: Payment,
): Facts {
  const isOfOneClaim = kind === 'REVERSAL' && method === 'CREDIT_NOTE';
  const bills = invoices
    .filter(({ requestNumber }) => !isOfOneClaim || narration.endsWith(` for ${requestNumber}`))
    .map(({ invoiceNumber, invoiceDate, totalPaise }) => ({
      invoiceNumber,
      invoiceDate,
      amountPaise: kind === 'REVERSAL' ? -totalPaise : totalPaise,
    }));
  // A return may have replaced the payment's reference. The narration still has the one that was booked.
  const named = /(?:Payment|Credit note) (.+) for /.exec(narration)?.[1] ?? null;
  const reference = named === paymentNumber ? null : named;
  return { dealerId: dealer.userId, invoice: null, budgetCode: null, bills, reference };
}

/** The stored voucher keeps its amounts, whatever today's rules would make of its claim. */
const claimFacts = (
  { lines }: Voucher,
  { dealer, invoice, budgetCode, bills, reference }: Voucher,
): Facts => ({
  dealerId: dealer.userId,
  invoice,
  budgetCode,
  bills: billsOf(bills[0] ?? { invoiceNumber: '' }, lines),
  ...(reference && { reference }),
});

async function fillIn({ driver }: Db, vouchers: Voucher[], zone: string): Promise<void> {
  const sourceIds = vouchers.map(({ sourceId }) => sourceId);
  const claims = await driver.claims
    .find({ _id: { $in: sourceIds } }, { projection: { proposal: 0, completion: 0, revisions: 0 } })
    .toArray();
  const remade = new Map(
    claims.flatMap((claim) => claimVouchers(claim, claim, zone)).map((each) => [each.voucherId, each]),
  );
  const payments = new Map(
    (await findByKeys(driver.payments, '_id', sourceIds)).map((each) => [each._id, each]),
  );
  const updates = vouchers.map((voucher): AnyBulkWriteOperation<WithId<StoredVoucher>> => {
    const { voucherId, sourceId } = voucher;
    const [payment, again] = [payments.get(sourceId), remade.get(voucherId)];
    const found = payment ? paymentFacts(voucher, payment) : again && claimFacts(voucher, again);
    if (!found) throw new Error(`Voucher ${voucherId} belongs to no claim and to no payment`);
    const { dealerId, ...facts } = found;
    // Tally may know the voucher by its id already, so that stays its REMOTEID.
    const $set = {
      ...facts,
      dealer: { ...voucher.dealer, userId: dealerId },
      remoteId: voucherId,
      owedPaise: owedPaiseOf({ ...voucher, ...facts }),
    };
    return { updateOne: { filter: { _id: voucherId }, update: { $set } } };
  });
  await driver.vouchers.bulkWrite(updates);
}

/** Of two dealers that have had one code, the one that was booked first keeps it. */
async function openEarlierLedgers(db: Db): Promise<void> {
  const dealers = db.driver.vouchers.aggregate<Voucher['dealer']>(
    [
      { $match: { kind: 'INVOICE' } },
      { $sort: { bookedOn: 1, _id: 1 } },
      { $group: { _id: '$dealer.userId', dealer: { $first: '$dealer' }, since: { $first: '$bookedOn' } } },
      { $sort: { since: 1, _id: 1 } },
      { $replaceWith: '$dealer' },
    ],
    { ...NO_TIME_LIMIT, allowDiskUse: true },
  );
  for await (const batch of batchesOf(dealers, 100))
    await inTransaction(db, (session) => openLedgers(db, batch, session));
}

/** In format 5 a voucher names its dealer's id, its invoice, its bills and its budget, and each dealer has a ledger. */
export async function addVoucherFacts(db: Db, { TIME_ZONE }: Config): Promise<void> {
  const older = db.driver.vouchers.find({ remoteId: { $exists: false } }, { hint: '_id_', ...NO_TIME_LIMIT });
  for await (const vouchers of batchesOf(older, 500)) await fillIn(db, vouchers, TIME_ZONE);
  await openEarlierLedgers(db);
}
