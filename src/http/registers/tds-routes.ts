import { sum, toRupees } from '../../domain/money.ts';
import {
  appliedRateOf,
  deducteeCodeOf,
  reasonCodeOf,
  type TdsEntry,
  type TdsSum,
} from '../../domain/registers/tds.ts';
import { date, money, type Cell } from '../../files/output/cells.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { daysQuery, formatQuery, onlyPaging, pageQuery } from '../../platform/shapes/query.ts';
import { described, list, object, type ObjectOf } from '../../platform/shapes/shape.ts';
import { everyPage } from '../../services/paging.ts';
import {
  readTdsDifferences,
  readTdsRegister,
  totalTdsRegister,
  type TdsDifference,
} from '../../services/registers/tds.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { amount, number, pickFields, string, stringOrNull, view } from '../routing/views.ts';

const amountFields = {
  taxableValue: amount,
  taxedValue: described(amount, 'What the TDS is on, with any catch-up'),
  tdsAmount: amount,
};

const presentAmounts = (parts: TdsSum[]): ObjectOf<typeof amountFields> => ({
  taxableValue: toRupees(sum(parts.map(({ taxableValuePaise }) => taxableValuePaise))),
  taxedValue: toRupees(sum(parts.map(({ taxedPaise }) => taxedPaise))),
  tdsAmount: toRupees(sum(parts.map(({ tdsPaise }) => tdsPaise))),
});

const entryFields = {
  bookedOn: string,
  voucherId: string,
  isReversal: described(boolean, 'Its amounts are then negative'),
  requestId: string,
  requestNumber: string,
  dealerCode: string,
  dealerName: string,
  pan: stringOrNull,
  invoiceNumber: string,
  invoiceDate: string,
  section: stringOrNull,
  paymentCode: stringOrNull,
  certificateNumber: stringOrNull,
};

const entryView = view(
  'TdsEntry',
  object({
    ...entryFields,
    ...amountFields,
    deducteeCode: described(string, '01 for a company, and 02 for anyone else'),
    rate: number,
    reason: described(
      stringOrNull,
      'A for a certificate, C for no PAN, and Y for a value below the thresholds',
    ),
  }),
  (entry: TdsEntry) => ({
    ...pickFields(entryFields, entry),
    ...presentAmounts([entry]),
    deducteeCode: deducteeCodeOf(entry),
    rate: appliedRateOf(entry),
    reason: reasonCodeOf(entry),
  }),
);

const totalsView = view(
  'TdsRegisterTotals',
  object({
    ...amountFields,
    byCode: list(object({ section: stringOrNull, paymentCode: stringOrNull, ...amountFields })),
  }),
  (sums: TdsSum[]) => ({
    ...presentAmounts(sums),
    byCode: sums.map((each) => ({
      section: each.section,
      paymentCode: each.paymentCode,
      ...presentAmounts([each]),
    })),
  }),
);

const differenceView = view(
  'TdsDifference',
  object({
    pan: stringOrNull,
    dealerCodes: list(string),
    shortAmount: described(amount, 'Negative if too much was withheld'),
  }),
  ({ pan, dealerCodes, shortPaise }: TdsDifference) => ({
    pan,
    dealerCodes,
    shortAmount: toRupees(shortPaise),
  }),
);

const COLUMNS: Record<string, (entry: TdsEntry) => Cell> = {
  bookedOn: ({ bookedOn }) => date(bookedOn),
  deducteeCode: deducteeCodeOf,
  pan: ({ pan }) => pan ?? 'PANNOTAVBL',
  dealerName: ({ dealerName }) => dealerName,
  dealerCode: ({ dealerCode }) => dealerCode,
  section: ({ section }) => section,
  paymentCode: ({ paymentCode }) => paymentCode,
  taxableValue: ({ taxableValuePaise }) => money(taxableValuePaise),
  taxedValue: ({ taxedPaise }) => money(taxedPaise),
  rate: appliedRateOf,
  tdsAmount: ({ tdsPaise }) => money(tdsPaise),
  reason: reasonCodeOf,
  certificateNumber: ({ certificateNumber }) => certificateNumber,
  invoiceNumber: ({ invoiceNumber }) => invoiceNumber,
  invoiceDate: ({ invoiceDate }) => date(invoiceDate),
  isReversal: ({ isReversal }) => isReversal,
  voucherId: ({ voucherId }) => voucherId,
  requestNumber: ({ requestNumber }) => requestNumber,
  requestId: ({ requestId }) => requestId,
};

export const tdsRegisterRoutes = [
  route({
    method: 'get',
    path: '/registers/tds',
    summary: 'List the TDS on each invoice and void that was booked on these days',
    needs: 'journal.read',
    query: object({ ...daysQuery, ...pageQuery }),
    returns: paged(entryView),
    handle: (call, { query }) => readTdsRegister(call, query, query),
  }),
  route({
    method: 'get',
    path: '/registers/tds/totals',
    summary: 'Add up the TDS register, also by payment code',
    needs: 'journal.read',
    isHeavy: true,
    query: object(daysQuery),
    returns: one(totalsView),
    handle: (call, { query }) => totalTdsRegister(call, query),
  }),
  route({
    method: 'get',
    path: '/registers/tds/export',
    summary: 'Export the TDS register',
    needs: 'journal.read',
    isHeavy: true,
    query: object({ ...daysQuery, ...formatQuery }),
    returns: spreadsheet,
    handle: async (call, { query }) => {
      const pages = await everyPage((page) => readTdsRegister(call, query, page));
      return exported('tds-register', query.format, { columns: COLUMNS, pages });
    },
  }),
  route({
    method: 'get',
    path: '/registers/tds/differences',
    summary: 'List the PANs whose TDS is short or over until their next invoice',
    needs: 'journal.read',
    query: onlyPaging,
    returns: paged(differenceView),
    handle: (call, { query }) => readTdsDifferences(call, query),
  }),
];
