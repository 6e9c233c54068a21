import { DIFFERING_FIELDS } from '../../domain/gst-returns/differences.ts';
import type { TaxedAmounts } from '../../domain/gst-returns/gst-return.ts';
import { MATCH_STATUSES, type MatchTotals } from '../../domain/gst-returns/matches.ts';
import { toRupees } from '../../domain/money.ts';
import { date, money } from '../../files/output/cells.ts';
import type { Table } from '../../files/output/write-table.ts';
import { day, gstin } from '../../platform/shapes/fields.ts';
import { commaList, formatQuery, pageQuery } from '../../platform/shapes/query.ts';
import {
  described,
  list,
  nullable,
  object,
  oneOf,
  optional,
  type ObjectOf,
} from '../../platform/shapes/shape.ts';
import {
  everyMatch,
  listMatches,
  totalMatches,
  type ListedMatch,
} from '../../services/gst-returns/matches.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { amount, count, string, view } from '../routing/views.ts';

const amountFields = {
  taxableValue: amount,
  igst: amount,
  cgst: amount,
  sgst: described(amount, 'SGST or UTGST, in rupees'),
  cess: amount,
};

const presentAmounts = (amounts: TaxedAmounts): ObjectOf<typeof amountFields> => ({
  taxableValue: toRupees(amounts.taxableValuePaise),
  igst: toRupees(amounts.igstPaise),
  cgst: toRupees(amounts.cgstPaise),
  sgst: toRupees(amounts.sgstPaise),
  cess: toRupees(amounts.cessPaise),
});

const matchView = view(
  'GstMatch',
  object({
    status: oneOf(MATCH_STATUSES),
    gstin: described(string, "The dealer's. This and the next three are as booked, or else as filed"),
    billToGstin: string,
    invoiceNumber: string,
    invoiceDate: string,
    dealerCode: string,
    dealerName: string,
    requestId: nullable(string),
    requestNumber: nullable(string),
    booked: nullable(object(amountFields)),
    filed: nullable(
      object({
        period: described(string, 'The month of the GST return that has its latest version'),
        invoiceNumber: string,
        invoiceDate: string,
        ...amountFields,
      }),
    ),
    differences: list(object({ field: oneOf(DIFFERING_FIELDS), message: string })),
    notes: described(list(string), 'Such as that it was filed late, amended or voided'),
  }),
  ({ dealer, booked, filed, ...match }: ListedMatch) => ({
    ...match,
    dealerCode: dealer.code,
    dealerName: dealer.name,
    requestId: booked?.requestId ?? null,
    requestNumber: booked?.requestNumber ?? null,
    booked: booked && presentAmounts(booked),
    filed: filed && {
      period: filed.period,
      invoiceNumber: filed.invoiceNumber,
      invoiceDate: filed.invoiceDate,
      ...presentAmounts(filed),
    },
  }),
);

const tally = object({ invoices: count, gst: described(amount, 'Rupees, as booked or else as filed') });

const presentTally = ({
  invoices,
  gstPaise,
}: MatchTotals['MATCHED']): Record<'invoices' | 'gst', number> => ({
  invoices,
  gst: toRupees(gstPaise),
});

const totalsView = view(
  'GstMatchTotals',
  object({
    matched: tally,
    differs: tally,
    notInReturn: tally,
    notInBooks: tally,
    notLoaded: described(tally, 'Booked invoices that are not listed, because their month is not loaded'),
  }),
  (totals: MatchTotals) => ({
    matched: presentTally(totals.MATCHED),
    differs: presentTally(totals.DIFFERS),
    notInReturn: presentTally(totals.NOT_IN_RETURN),
    notInBooks: presentTally(totals.NOT_IN_BOOKS),
    notLoaded: presentTally(totals.NOT_LOADED),
  }),
);

const COLUMNS: Table<ListedMatch>['columns'] = {
  status: ({ status }) => status,
  gstin: (match) => match.gstin,
  dealerCode: ({ dealer }) => dealer.code,
  dealerName: ({ dealer }) => dealer.name,
  invoiceNumber: ({ invoiceNumber }) => invoiceNumber,
  invoiceDate: ({ invoiceDate }) => date(invoiceDate),
  billToGstin: ({ billToGstin }) => billToGstin,
  requestNumber: ({ booked }) => booked?.requestNumber,
  bookedTaxableValue: ({ booked }) => money(booked?.taxableValuePaise),
  bookedIgst: ({ booked }) => money(booked?.igstPaise),
  bookedCgst: ({ booked }) => money(booked?.cgstPaise),
  bookedSgst: ({ booked }) => money(booked?.sgstPaise),
  filedPeriod: ({ filed }) => filed?.period,
  filedNumber: ({ filed }) => filed?.invoiceNumber,
  filedDate: ({ filed }) => date(filed?.invoiceDate),
  filedTaxableValue: ({ filed }) => money(filed?.taxableValuePaise),
  filedIgst: ({ filed }) => money(filed?.igstPaise),
  filedCgst: ({ filed }) => money(filed?.cgstPaise),
  filedSgst: ({ filed }) => money(filed?.sgstPaise),
  filedCess: ({ filed }) => money(filed?.cessPaise),
  differences: ({ differences }) => differences.map(({ message }) => message).join(' '),
  notes: ({ notes }) => notes.join(' '),
  requestId: ({ booked }) => booked?.requestId,
};

const filter = {
  from: described(optional(day), 'The first invoice date'),
  to: described(optional(day), 'The last invoice date'),
  billToGstin: described(optional(gstin), "Only the invoices to this one of the company's registrations"),
  gstin: described(optional(gstin), "Only the invoices from this dealer's GSTIN"),
};

const status = commaList(oneOf(MATCH_STATUSES));

const reading = { method: 'get', needs: 'gstReturns.read', isHeavy: true } as const;

export const matchRoutes = [
  route({
    ...reading,
    path: '/gst-returns/matches',
    summary: "List how dealers' invoices in the books and in the GST returns agree, dealer by dealer",
    query: object({ ...filter, status, ...pageQuery }),
    returns: paged(matchView),
    handle: (call, { query }) => listMatches(call, query),
  }),
  route({
    ...reading,
    path: '/gst-returns/matches/totals',
    summary: 'Count the matches of each status, with their GST',
    query: object(filter),
    returns: one(totalsView),
    handle: (call, { query }) => totalMatches(call, query),
  }),
  route({
    ...reading,
    path: '/gst-returns/matches/export',
    summary: 'Export the matches',
    query: object({ ...filter, status, ...formatQuery }),
    returns: spreadsheet,
    handle: (call, { query }) =>
      exported('gst-matches', query.format, { columns: COLUMNS, pages: everyMatch(call, query) }),
  }),
];
