import { dayOf, type Day } from '../calendar/days.ts';
import type { Claim } from '../claims/claim.ts';
import type { Paise } from '../money.ts';
import { invoiceSettledBy, type CreditNote, type Invoice } from '../settlement/documents.ts';
import { ratesOf } from '../settlement/gst.ts';
import { tdsOn } from '../tax/tds.ts';
import { billsOf, dated, linesOf, reversalOf, type BookedInvoice, type Voucher } from './vouchers.ts';

type Content = Pick<Voucher, 'kind' | 'date' | 'bookedOn' | 'narration' | 'reference' | 'lines'>;

const invoiceContent = (invoice: Invoice): Content => ({
  kind: 'INVOICE',
  date: invoice.invoiceDate,
  bookedOn: invoice.bookedOn,
  narration: `Invoice ${invoice.invoiceNumber}`,
  lines: linesOf({
    expense: invoice.taxableValuePaise,
    cgst: invoice.cgstPaise,
    sgst: invoice.sgstPaise,
    utgst: invoice.utgstPaise,
    igst: invoice.igstPaise,
    roundOff: invoice.roundOffPaise ?? 0,
    dealer: tdsOn(invoice) - invoice.totalPaise,
    tds: -tdsOn(invoice),
  }),
});

function bookedInvoice(invoice: Invoice, requestNumber: string): BookedInvoice {
  const { invoiceNumber, invoiceDate, dealerGstin, companyGstin, irn } = invoice;
  return {
    requestNumber,
    invoiceNumber,
    invoiceDate,
    dealerGstin,
    companyGstin,
    gstRates: ratesOf(invoice),
    irn,
  };
}

/** Books the tax of an invoice whose own voucher, from before data format 5, has none. */
export const lateTdsVoucher = (invoice: Voucher, tdsPaise: Paise, day: Day): Voucher => ({
  voucherId: `${invoice.voucherId}-TDS`,
  kind: 'TDS',
  ...dated(day > invoice.bookedOn ? day : invoice.bookedOn),
  dealer: invoice.dealer,
  sourceId: invoice.sourceId,
  narration: `TDS on ${invoice.narration}`,
  invoice: null,
  budgetCode: null,
  bills: invoice.bills.map((bill) => ({ ...bill, amountPaise: tdsPaise })),
  lines: linesOf({ dealer: tdsPaise, tds: -tdsPaise }),
});

/** A note settles what the invoice's tax has left. */
const creditNoteContent = ({ creditNoteNumber, date, amountPaise, tdsPaise = 0 }: CreditNote): Content => ({
  kind: 'CREDIT_NOTE',
  ...dated(date),
  narration: `Credit note ${creditNoteNumber}`,
  reference: creditNoteNumber,
  lines: linesOf({ dealer: amountPaise - tdsPaise, creditNotes: tdsPaise - amountPaise }),
});

/**
 * Gives the vouchers for a claim's invoices and for the credit notes that were recorded by hand, with a reversal
 * for each that was voided. A payment run books its own credit notes. An id ends in the document's position among
 * the claim's documents of that kind, so calling this again gives the same ids.
 */
export function claimVouchers(
  { requestId, requestNumber }: { requestId: string; requestNumber: string },
  {
    dealer: { userId, code, name },
    budgetCode,
    invoice,
    creditNote,
    voided,
  }: Pick<Claim, 'dealer' | 'budgetCode' | 'invoice' | 'creditNote' | 'voided'>,
  zone: string,
): Voucher[] {
  const counts = { INV: 0, CN: 0 };
  const history = [...voided, { invoice, creditNote, voidedAt: null }];
  return history.flatMap((documents, position) => {
    const billed = invoiceSettledBy({ invoice, voided }, position);
    const vouchersOf = (prefix: keyof typeof counts, content: Content): Voucher[] => {
      const voucher = {
        ...content,
        voucherId: `${prefix}-${requestNumber}-${++counts[prefix]}`,
        dealer: { userId, code, name },
        narration: `${content.narration} for ${requestNumber}`,
        sourceId: requestId,
        ...(billed && prefix === 'INV'
          ? { invoice: bookedInvoice(billed, requestNumber), budgetCode }
          : { invoice: null, budgetCode: null }),
        bills: billsOf(billed ?? { invoiceNumber: '' }, content.lines),
      };
      return documents.voidedAt ? [voucher, reversalOf(voucher, dayOf(documents.voidedAt, zone))] : [voucher];
    };
    const isByHand = documents.creditNote?.paymentId === undefined;
    return [
      ...(documents.invoice ? vouchersOf('INV', invoiceContent(documents.invoice)) : []),
      ...(documents.creditNote && isByHand ? vouchersOf('CN', creditNoteContent(documents.creditNote)) : []),
    ];
  });
}
