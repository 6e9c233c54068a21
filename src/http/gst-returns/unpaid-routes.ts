import { daysBetween } from '../../domain/calendar/days.ts';
import {
  lastDayToPay,
  LONGEST_NOTICE_DAYS,
  USUAL_NOTICE_DAYS,
  type UnpaidInvoice,
} from '../../domain/gst-returns/unpaid.ts';
import { toRupees, type Paise } from '../../domain/money.ts';
import { isInRun, type Invoice } from '../../domain/settlement/documents.ts';
import { date, money } from '../../files/output/cells.ts';
import type { Table } from '../../files/output/write-table.ts';
import { boolean, integer } from '../../platform/shapes/fields.ts';
import { formatQuery, pageQuery } from '../../platform/shapes/query.ts';
import { described, object, withDefault } from '../../platform/shapes/shape.ts';
import { today } from '../../services/context.ts';
import { listUnpaid } from '../../services/gst-returns/unpaid.ts';
import { everyPage } from '../../services/paging.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { amount, count, string, view } from '../routing/views.ts';

const gstOn = ({ igstPaise, cgstPaise, sgstPaise, utgstPaise }: Invoice): Paise =>
  igstPaise + cgstPaise + sgstPaise + utgstPaise;

const unpaidView = view(
  'UnpaidInvoice',
  object({
    requestId: string,
    requestNumber: string,
    dealerCode: string,
    dealerName: string,
    invoiceNumber: string,
    invoiceDate: string,
    totalAmount: amount,
    gst: amount,
    payBy: described(string, "180 days after the invoice's date"),
    daysLeft: described(count, 'Negative once that day has passed'),
    isInRun: boolean,
  }),
  ({ requestId, requestNumber, dealer, invoice, payment }: UnpaidInvoice, call) => ({
    requestId,
    requestNumber,
    dealerCode: dealer.code,
    dealerName: dealer.name,
    invoiceNumber: invoice.invoiceNumber,
    invoiceDate: invoice.invoiceDate,
    totalAmount: toRupees(invoice.totalPaise),
    gst: toRupees(gstOn(invoice)),
    payBy: lastDayToPay(invoice),
    daysLeft: daysBetween(today(call), lastDayToPay(invoice)),
    isInRun: isInRun({ payment }),
  }),
);

const COLUMNS: Table<UnpaidInvoice>['columns'] = {
  payBy: ({ invoice }) => date(lastDayToPay(invoice)),
  requestNumber: ({ requestNumber }) => requestNumber,
  dealerCode: ({ dealer }) => dealer.code,
  dealerName: ({ dealer }) => dealer.name,
  invoiceNumber: ({ invoice }) => invoice.invoiceNumber,
  invoiceDate: ({ invoice }) => date(invoice.invoiceDate),
  billToGstin: ({ invoice }) => invoice.companyGstin,
  totalAmount: ({ invoice }) => money(invoice.totalPaise),
  gst: ({ invoice }) => money(gstOn(invoice)),
  isInRun,
  requestId: ({ requestId }) => requestId,
};

const withinDays = withDefault(
  described(integer(0, LONGEST_NOTICE_DAYS), 'How many days an invoice may have left'),
  USUAL_NOTICE_DAYS,
);

export const unpaidRoutes = [
  route({
    method: 'get',
    path: '/gst-returns/unpaid',
    summary: 'List the unpaid invoices with GST that near or have passed 180 days, oldest first',
    needs: 'payments.read',
    query: object({ withinDays, ...pageQuery }),
    returns: paged(unpaidView),
    handle: (call, { query }) => listUnpaid(call, query.withinDays, query),
  }),
  route({
    method: 'get',
    path: '/gst-returns/unpaid/export',
    summary: 'Export the unpaid invoices that near or have passed 180 days',
    needs: 'payments.read',
    isHeavy: true,
    query: object({ withinDays, ...formatQuery }),
    returns: spreadsheet,
    handle: async (call, { query }) => {
      const pages = await everyPage((page) => listUnpaid(call, query.withinDays, page));
      return exported('unpaid-near-180-days', query.format, { columns: COLUMNS, pages });
    },
  }),
];
