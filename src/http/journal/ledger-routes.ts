import { VOUCHER_KINDS } from '../../../models/vocabulary.ts';
import type { LedgerEntry } from '../../domain/journal/ledger-entries.ts';
import { LIMITS } from '../../domain/limits.ts';
import { toRupees } from '../../domain/money.ts';
import { fileFromHelper } from '../../files/helper/ask-helper.ts';
import { ledgerSheet } from '../../files/journal/ledger-sheet.ts';
import { daysQuery, formatOrPdfQuery, pageQuery } from '../../platform/shapes/query.ts';
import { described, list, named, nullable, object, oneOf, type Infer } from '../../platform/shapes/shape.ts';
import { readCompany } from '../../services/company/company.ts';
import { today } from '../../services/context.ts';
import { readLedgerPage, readWholeLedger, type LedgerPage } from '../../services/journal/ledger-entries.ts';
import { dealerCodeParams } from '../people/schemas.ts';
import { exported, spreadsheetOrPdf } from '../routing/exports.ts';
import { json, pageShape } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { amount, pickFields, rupeesOrNull, string, stringOrNull } from '../routing/views.ts';

const entryFields = {
  voucherId: string,
  kind: oneOf(VOUCHER_KINDS),
  bookedOn: string,
  date: described(string, 'The date of its document or payment'),
  description: string,
  reference: described(stringOrNull, "The bank's reference or the credit note's number, as it was booked"),
  correctedReference: described(stringOrNull, "The payment's reference, if that was corrected since"),
  requestId: described(stringOrNull, 'The claim of an invoice or of its void'),
};

const entryShape = named(
  'DealerLedgerEntry',
  object({
    ...entryFields,
    invoiceTotal: described(nullable(amount), 'With GST and before TDS. It is negative on a void'),
    tdsAmount: amount,
    invoices: described(
      list(object({ invoiceNumber: string, amount })),
      'How `amount` is shared between invoices. A recovery is listed under its own number',
    ),
    amount: described(amount, 'Positive for a credit, which adds to what the dealer is owed'),
    balance: described(amount, 'After this entry'),
  }),
);

const presentEntry = (entry: LedgerEntry): Infer<typeof entryShape> => ({
  ...pickFields(entryFields, entry),
  invoiceTotal: rupeesOrNull(entry.invoiceTotalPaise),
  tdsAmount: toRupees(entry.tdsPaise),
  invoices: entry.bills.map(({ invoiceNumber, amountPaise }) => ({
    invoiceNumber,
    amount: toRupees(amountPaise),
  })),
  amount: toRupees(entry.amountPaise),
  balance: toRupees(entry.balancePaise),
});

const ledgerShape = named(
  'DealerLedger',
  object({
    dealerCode: stringOrNull,
    dealerName: string,
    from: stringOrNull,
    to: stringOrNull,
    openingBalance: described(amount, 'Before `from`. It is positive where the company owes'),
    entries: described(list(entryShape), 'One page of them, oldest first'),
    closingBalance: described(amount, 'After the whole period, whichever page this is'),
  }),
);

export const ledgerRoutes = [
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode/ledger',
    summary: "Read a dealer's account in the journal, with its opening and closing balance",
    needs: ['payments.read', 'business.read'],
    params: dealerCodeParams,
    query: object({ ...daysQuery, ...pageQuery }),
    returns: json(object({ data: ledgerShape, page: pageShape }), (ledger: LedgerPage) => ({
      data: {
        dealerCode: ledger.dealer.dealerCode,
        dealerName: ledger.dealer.displayName,
        from: ledger.from,
        to: ledger.to,
        openingBalance: toRupees(ledger.openingPaise),
        entries: ledger.entries.map(presentEntry),
        closingBalance: toRupees(ledger.closingPaise),
      },
      page: { nextCursor: ledger.nextCursor, total: ledger.total },
    })),
    handle: (call, { params, query }) => readLedgerPage(call, params.dealerCode, query),
  }),
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode/ledger/export',
    summary: "Export a dealer's ledger",
    needs: ['payments.read', 'business.read'],
    isHeavy: true,
    params: dealerCodeParams,
    query: object({ ...daysQuery, ...formatOrPdfQuery }),
    returns: spreadsheetOrPdf,
    handle: async (call, { params: { dealerCode }, query: { format, ...range } }) => {
      const mostEntries = format === 'pdf' ? LIMITS.ledgerPdfEntries : LIMITS.ledgerEntries;
      const ledger = await readWholeLedger(call, dealerCode, range, mostEntries);
      const name = `ledger-${dealerCode.replaceAll('/', '-')}`;
      if (format !== 'pdf') return exported(name, format, ledgerSheet(ledger));
      const content = await fileFromHelper('ledgerPdf', ledger, (await readCompany(call)).name, today(call));
      return { fileName: `${name}.pdf`, contentType: 'application/pdf', content };
    },
  }),
];
