import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { dayOf, type Day } from '../../domain/calendar/days.ts';
import { lateTdsVoucher } from '../../domain/journal/claim-vouchers.ts';
import type { Voucher } from '../../domain/journal/vouchers.ts';
import { chunksOf, groupBy } from '../../domain/lists.ts';
import type { Payment } from '../../domain/payments/payment.ts';
import { tdsEntryOf, type TdsEntry } from '../../domain/registers/tds.ts';
import { withImported, type Taxpayer } from '../../domain/tax/taxpayer.ts';
import { taxYearOf, type Deduction, type TdsRules } from '../../domain/tax/tds.ts';
import {
  deductionOf,
  upgradePayment,
  upgradeTaxpayer,
  type EarlierPayment,
} from '../../domain/tax/upgrade.ts';
import type { Config } from '../../platform/config.ts';
import { BULK_TIMEOUT_MS, inTransaction, type Db, type Tx } from '../database/db.ts';
import { insertAll } from '../database/many.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { readSetting } from '../installation/settings.ts';
import { addVouchers, vouchersOf } from '../journal/vouchers.ts';
import { savePayments } from '../payments/payments.ts';
import { importedValuesOf } from '../tax/imports.ts';
import { saveTaxpayers, taxpayersOf } from '../tax/taxpayers.ts';
import { taxedClaimsOf } from '../tax/verify.ts';

/** Gives the register's rows for the tax that a payment's vouchers hold. */
const entriesOf = (payment: Payment, vouchers: Voucher[], rules: TdsRules | null): TdsEntry[] =>
  vouchers
    .filter(({ lines }) => lines.some(({ account }) => account === 'tds'))
    .flatMap((voucher) =>
      payment.invoices.flatMap((paid) => {
        const tds = deductionOf(payment, paid, rules);
        return tds ? tdsEntryOf(voucher, paid, payment.dealer, paid, tds) : [];
      }),
    );

/** Books the tax that is in no payment's voucher, today. An invoice's own voucher stays as it is. */
function lateBookingOf(
  claim: ClaimDocument,
  tds: Deduction | null,
  vouchers: Voucher[],
  today: Day,
): [Voucher, TdsEntry][] {
  if (!claim.invoice || !tds || tds.isBookedByPayment || tds.tdsPaise === 0) return [];
  const ids = new Set(vouchers.map(({ voucherId }) => voucherId));
  const standing = vouchers.find(({ kind, voucherId }) => kind === 'INVOICE' && !ids.has(`${voucherId}-R`));
  if (!standing) throw new Error(`The invoice of ${claim.requestNumber} has no voucher`);
  const voucher = lateTdsVoucher(standing, tds.tdsPaise, today);
  return [[voucher, tdsEntryOf(voucher, claim, claim.dealer, claim.invoice, tds)]];
}

async function upgrade(db: Db, blank: Taxpayer, dealerIds: string[], today: Day, session: Tx): Promise<void> {
  const rules = (await readSetting(db, 'tds', session)) ?? null;
  const claims = await taxedClaimsOf(db, dealerIds, session);
  const earlier = await db.driver.payments
    .find<EarlierPayment>(
      { taxpayerKeys: { $in: dealerIds } },
      { hint: 'taxpayer', sort: { _id: 1 }, session },
    )
    .toArray();
  const invoices = claims.flatMap(({ requestId, dealer, invoice, settlementState }) =>
    invoice ? { requestId, dealerId: dealer.userId, invoice, isSettled: settlementState === 'SETTLED' } : [],
  );
  const { taxpayer, taxes } = upgradeTaxpayer(
    importedValuesOf(claims).reduce(withImported, blank),
    invoices,
    earlier,
    {
      rules,
      taxYear: taxYearOf(today),
    },
  );
  const payments = earlier.map((payment) => upgradePayment(payment, rules));
  const sourceIds = [...taxes.keys(), ...payments.map(({ paymentId }) => paymentId)];
  const vouchers = groupBy(await vouchersOf(db, sourceIds, session), ({ sourceId }) => sourceId);
  const late = claims.flatMap((claim) =>
    lateBookingOf(claim, taxes.get(claim._id)?.tds ?? null, vouchers.get(claim._id) ?? [], today),
  );
  const entries = [
    ...late.map(([, entry]) => entry),
    ...payments.flatMap((payment) => entriesOf(payment, vouchers.get(payment.paymentId) ?? [], rules)),
  ];
  const updates = [...taxes].map(([_id, { tds, portions }]) => ({
    updateOne: { filter: { _id }, update: { $set: { 'invoice.tds': tds, 'invoice.portions': portions } } },
  }));
  if (updates.length > 0) await db.driver.claims.bulkWrite(updates, { session });
  await savePayments(db, payments, session);
  await addVouchers(
    db,
    late.map(([voucher]) => voucher),
    session,
  );
  await insertAll(db.driver.tdsEntries, entries, ({ entryId }) => entryId, session);
  await saveTaxpayers(db, [taxpayer], session);
}

/**
 * In format 5 an invoice carries its TDS, and each taxpayer has running sums. Each taxpayer is done in one transaction,
 * so one that is stored is finished.
 */
export async function addInvoiceTax(db: Db, { TIME_ZONE }: Config): Promise<void> {
  const { claims, settings } = db.driver;
  const dealers = await claims
    .aggregate<{ _id: string }>([{ $group: { _id: '$dealer.userId' } }], NO_TIME_LIMIT)
    .toArray();
  const taxpayers: [dealerId: string, taxpayer: Taxpayer][] = [];
  for (const some of chunksOf(dealers, 1_000))
    taxpayers.push(
      ...(await taxpayersOf(
        db,
        some.map(({ _id }) => _id),
      )),
    );
  const today = dayOf(new Date(), TIME_ZONE);
  for (const outlets of groupBy(taxpayers, ([, { taxpayerId }]) => taxpayerId).values()) {
    const blank = outlets[0]?.[1];
    const dealerIds = outlets.map(([dealerId]) => dealerId);
    if (blank?.version === 0)
      await inTransaction(db, (session) => upgrade(db, blank, dealerIds, today, session), BULK_TIMEOUT_MS);
  }
  // Runs used these to find the invoices that were settled by hand, and to take turns.
  const credited = { $regex: '^credited:' };
  await claims.updateMany({ facets: credited }, { $pull: { facets: credited } }, NO_TIME_LIMIT);
  await settings.deleteOne({ _id: 'taxEdition' });
}
