// The books' side of a match. Like the invoice register it is read from the vouchers, so the two agree.
import type { Document } from 'mongodb';
import type { Day, DayRange } from '../../domain/calendar/days.ts';
import type { InvoiceInBooks, Supplier } from '../../domain/gst-returns/matches.ts';
import type { UnpaidInvoice } from '../../domain/gst-returns/unpaid.ts';
import { reversedIdOf } from '../../domain/journal/vouchers.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { registerAmountsOf, type InvoiceVoucher } from '../../domain/registers/invoices.ts';
import type { Db } from '../database/db.ts';
import { cursorAt, cutPage, positionIn } from '../database/paging.ts';
import type { Snapshot } from '../database/snapshot.ts';

export type DealerWithGstin = Supplier & { gstin: string };

/** Deactivated dealers count too, because their invoices stay in the books. */
export async function dealersWithGstin(db: Db): Promise<DealerWithGstin[]> {
  const dealers = await db.driver.users
    .find(
      { gstin: { $gt: '' }, kind: 'DEALER' },
      { projection: { gstin: 1, dealerCode: 1, displayName: 1 }, hint: 'gstin', batchSize: 1_000 },
    )
    .toArray();
  return dealers.map(({ _id, gstin, dealerCode, displayName }) => ({
    userId: _id,
    code: dealerCode ?? '',
    name: displayName,
    gstin: gstin ?? '',
  }));
}

// These are the conditions of the two partial indexes.
const HAS_GSTIN = { 'invoice.dealerGstin': { $gt: '' } };
const LACKS_GSTIN: Document = { 'invoice.dealerGstin': { $type: 'null' } };

/** Gives each GSTIN that an invoice has, also one that its dealer has no longer. */
export const invoicingGstins = (db: Db): Promise<string[]> =>
  db.driver.vouchers.distinct('invoice.dealerGstin', HAS_GSTIN) as Promise<string[]>;

export const dealersInvoicingWithoutGstin = (db: Db): Promise<string[]> =>
  db.driver.vouchers.distinct('dealer.userId', LACKS_GSTIN) as Promise<string[]>;

const INVOICE_OR_VOID = { kind: { $in: ['INVOICE', 'REVERSAL'] } } as Document;

type Booking = Pick<InvoiceVoucher, 'voucherId' | 'kind' | 'dealer' | 'sourceId' | 'invoice' | 'lines'>;

const BOOKING = { _id: 0, voucherId: 1, kind: 1, dealer: 1, sourceId: 1, invoice: 1, lines: 1 };

export const bookingsOfClaims = (db: Db, requestIds: string[]): Promise<Booking[]> =>
  db.driver.vouchers
    .find<Booking>(
      { sourceId: { $in: requestIds }, kind: 'INVOICE' },
      { projection: BOOKING, hint: 'source' },
    )
    .toArray();

/**
 * Gives the invoices of these days that have one of these GSTINs. An invoice that was booked before its dealer's GSTIN
 * was entered counts under the present one, if that dealer is among `dealers`.
 */
export async function invoicesInBooks(
  db: Db,
  { gstins, dealers }: { gstins: string[]; dealers: DealerWithGstin[] },
  { from = '0', to = '9' }: DayRange,
  snapshot: Snapshot,
): Promise<InvoiceInBooks[]> {
  const find = (filter: Document, hint: string): Promise<Booking[]> =>
    db.driver.vouchers
      .find<Booking>(
        { ...filter, ...INVOICE_OR_VOID, 'invoice.invoiceDate': { $gte: from, $lte: to } },
        { projection: BOOKING, hint, batchSize: 2_000, ...snapshot },
      )
      .toArray();
  const gstinOfDealer = new Map(dealers.map(({ userId, gstin }) => [userId, gstin]));
  const bookings = [
    ...(await find({ 'invoice.dealerGstin': { $gt: '', $in: gstins } }, 'invoiceGstin')),
    ...(await find({ ...LACKS_GSTIN, 'dealer.userId': { $in: [...gstinOfDealer.keys()] } }, 'noGstin')),
  ];
  const voidedIds = new Set(bookings.map(reversedIdOf));
  return bookings
    .filter(({ kind }) => kind === 'INVOICE')
    .map(({ voucherId, dealer, sourceId, invoice, lines }) => {
      const { taxableValuePaise, igstPaise, cgstPaise, sgstPaise, utgstPaise } = registerAmountsOf(lines);
      return {
        requestId: sourceId,
        requestNumber: invoice.requestNumber,
        dealer,
        gstin: invoice.dealerGstin ?? gstinOfDealer.get(dealer.userId) ?? '',
        billToGstin: invoice.companyGstin,
        invoiceNumber: invoice.invoiceNumber,
        invoiceDate: invoice.invoiceDate,
        taxableValuePaise,
        igstPaise,
        cgstPaise,
        sgstPaise: sgstPaise + utgstPaise,
        cessPaise: 0,
        isVoided: voidedIds.has(voucherId),
      };
    });
}

/** Lists the unpaid invoices with GST that are dated up to a day, oldest first. Without `regions` it lists all. */
export async function listUnpaidInvoices(
  db: Db,
  { upTo, regions }: { upTo: Day; regions?: string[] },
  { limit, cursor, total }: PageRequest,
): Promise<Page<UnpaidInvoice>> {
  const filter: Document = {
    settlementState: 'AWAITING_CREDIT_NOTE',
    'invoice.invoiceDate': { $lte: upTo },
    $or: [{ 'invoice.igstPaise': { $gt: 0 } }, { 'invoice.cgstPaise': { $gt: 0 } }],
    ...(regions && { 'dealer.region': { $in: regions } }),
  };
  const last = cursor === undefined ? '' : positionIn('unpaid', cursor).key;
  const [day, requestId] = [last.slice(0, 10), last.slice(10)];
  const after = {
    'invoice.invoiceDate': { $gte: day },
    $or: [{ 'invoice.invoiceDate': { $gt: day } }, { _id: { $gt: requestId } }],
  };
  const found = await db.driver.claims
    .find<UnpaidInvoice>(
      { $and: [filter, after] },
      {
        projection: { requestId: 1, requestNumber: 1, dealer: 1, invoice: 1, payment: 1 },
        hint: 'unpaid',
        sort: { 'invoice.invoiceDate': 1, _id: 1 },
        limit: limit + 1,
      },
    )
    .toArray();
  const count = total ? await db.driver.claims.countDocuments(filter, { hint: 'unpaid' }) : undefined;
  return cutPage(
    found,
    limit,
    (each) => cursorAt('unpaid', each.invoice.invoiceDate + each.requestId),
    count,
  );
}
