import { stateOfGstin } from '../../domain/company/company.ts';
import { toRupees } from '../../domain/money.ts';
import {
  registerAmountsOf,
  type InvoiceVoucher,
  type RegisterAmounts,
} from '../../domain/registers/invoices.ts';
import { date, money } from '../../files/output/cells.ts';
import type { Table } from '../../files/output/write-table.ts';
import { gstin } from '../../platform/shapes/fields.ts';
import { daysQuery, formatQuery, pageQuery } from '../../platform/shapes/query.ts';
import {
  described,
  list,
  nullable,
  object,
  oneOf,
  optional,
  type ObjectOf,
} from '../../platform/shapes/shape.ts';
import { everyPage } from '../../services/paging.ts';
import { readInvoiceRegister, totalInvoiceRegister } from '../../services/registers/invoices.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { amount, number, string, view } from '../routing/views.ts';
import { gstFields, presentGst } from '../settlement/present.ts';

const amountFields = { ...gstFields, roundOff: amount, tdsAmount: amount };

const presentAmounts = (amounts: RegisterAmounts): ObjectOf<typeof amountFields> => ({
  ...presentGst(amounts),
  roundOff: toRupees(amounts.roundOffPaise),
  tdsAmount: toRupees(amounts.tdsPaise),
});

const kindOf = ({ kind }: InvoiceVoucher): 'INVOICE' | 'VOID' => (kind === 'INVOICE' ? kind : 'VOID');

const rowView = view(
  'InvoiceRegisterRow',
  object({
    bookedOn: string,
    kind: described(oneOf(['INVOICE', 'VOID']), 'A void has negative amounts, on the day of the void'),
    voucherId: string,
    requestId: string,
    requestNumber: string,
    dealerCode: described(string, 'As it was on the voucher'),
    dealerName: string,
    dealerGstin: nullable(string),
    invoiceNumber: string,
    invoiceDate: string,
    billToGstin: string,
    placeOfSupply: nullable(string),
    gstRates: list(number),
    ...amountFields,
    irn: nullable(string),
    budgetCode: nullable(string),
  }),
  (row: InvoiceVoucher) => {
    const { companyGstin, ...invoice } = row.invoice;
    return {
      bookedOn: row.bookedOn,
      kind: kindOf(row),
      voucherId: row.voucherId,
      requestId: row.sourceId,
      dealerCode: row.dealer.code,
      dealerName: row.dealer.name,
      ...invoice,
      billToGstin: companyGstin,
      placeOfSupply: stateOfGstin(companyGstin),
      ...presentAmounts(registerAmountsOf(row.lines)),
      budgetCode: row.budgetCode,
    };
  },
);

type Row = InvoiceVoucher & RegisterAmounts;

const COLUMNS: Table<Row>['columns'] = {
  bookedOn: ({ bookedOn }) => date(bookedOn),
  kind: kindOf,
  voucherId: ({ voucherId }) => voucherId,
  requestNumber: ({ invoice }) => invoice.requestNumber,
  dealerCode: ({ dealer }) => dealer.code,
  dealerName: ({ dealer }) => dealer.name,
  dealerGstin: ({ invoice }) => invoice.dealerGstin,
  invoiceNumber: ({ invoice }) => invoice.invoiceNumber,
  invoiceDate: ({ invoice }) => date(invoice.invoiceDate),
  billToGstin: ({ invoice }) => invoice.companyGstin,
  placeOfSupply: ({ invoice }) => stateOfGstin(invoice.companyGstin),
  gstRates: ({ invoice: { gstRates } }) => (gstRates.length === 1 ? gstRates[0] : gstRates.join(' and ')),
  taxableValue: ({ taxableValuePaise }) => money(taxableValuePaise),
  igst: ({ igstPaise }) => money(igstPaise),
  cgst: ({ cgstPaise }) => money(cgstPaise),
  sgst: ({ sgstPaise }) => money(sgstPaise),
  utgst: ({ utgstPaise }) => money(utgstPaise),
  roundOff: ({ roundOffPaise }) => money(roundOffPaise),
  totalAmount: ({ totalPaise }) => money(totalPaise),
  tdsAmount: ({ tdsPaise }) => money(tdsPaise),
  irn: ({ invoice }) => invoice.irn,
  budgetCode: ({ budgetCode }) => budgetCode,
  requestId: ({ sourceId }) => sourceId,
};

const filter = {
  ...daysQuery,
  billToGstin: described(optional(gstin), "Only the invoices to this one of the company's registrations"),
};

export const invoiceRegisterRoutes = [
  route({
    method: 'get',
    path: '/registers/invoices',
    summary: 'List the invoices and voids that were booked on these days',
    needs: 'journal.read',
    query: object({ ...filter, ...pageQuery }),
    returns: paged(rowView),
    handle: (call, { query }) => readInvoiceRegister(call, query, query),
  }),
  route({
    method: 'get',
    path: '/registers/invoices/totals',
    summary: 'Add up the invoice register',
    needs: 'journal.read',
    isHeavy: true,
    query: object(filter),
    returns: one(view('InvoiceRegisterTotals', object(amountFields), presentAmounts)),
    handle: (call, { query }) => totalInvoiceRegister(call, query),
  }),
  route({
    method: 'get',
    path: '/registers/invoices/export',
    summary: 'Export the invoice register',
    needs: 'journal.read',
    isHeavy: true,
    query: object({ ...filter, ...formatQuery }),
    returns: spreadsheet,
    handle: async (call, { query }) => {
      const pages = await everyPage(async (request) => {
        const page = await readInvoiceRegister(call, query, request);
        return { ...page, items: page.items.map((row) => ({ ...row, ...registerAmountsOf(row.lines) })) };
      });
      return exported('invoice-register', query.format, { columns: COLUMNS, pages });
    },
  }),
];
