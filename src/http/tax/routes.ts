import { LIMITS } from '../../domain/limits.ts';
import { toRupees } from '../../domain/money.ts';
import { appliedRateOf, deducteeCodeOf, reasonCodeOf, type TdsEntry } from '../../domain/tax/register.ts';
import { date, money, type Cell } from '../../files/output/cells.ts';
import { boolean, code, day, percentage, rupees } from '../../platform/shapes/fields.ts';
import { daysQuery, formatQuery, pageQuery } from '../../platform/shapes/query.ts';
import { described, list, nullable, object } from '../../platform/shapes/shape.ts';
import { EDITABLE } from '../../services/editions.ts';
import {
  readCertificates,
  saveCertificates,
  type CertificatesView,
} from '../../services/tax/certificates.ts';
import { readTdsRegister, wholeTdsRegister } from '../../services/tax/register.ts';
import { dealerCodeParams } from '../people/schemas.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { one, oneWithWarnings, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { sentBack } from '../routing/sent-back.ts';
import { amount, number, pickFields, string, view } from '../routing/views.ts';

const given = nullable(string);

const certificate = object({
  number: string,
  rate: number,
  limit: amount,
  from: string,
  to: string,
  used: described(
    nullable(amount),
    "By all the PAN's outlets. Null unless the reader is staff of all regions",
  ),
});

export const certificatesView = view(
  'TdsCertificates',
  object({ pan: given, certificates: list(certificate) }),
  ({ pan, certificates }: CertificatesView) => ({
    pan,
    certificates: certificates.map(({ ratePercent, limitPaise, usedPaise, ...days }) => ({
      ...days,
      rate: ratePercent,
      limit: toRupees(limitPaise),
      used: usedPaise === null ? null : toRupees(usedPaise),
    })),
  }),
  EDITABLE.certificates.editionOf,
);

const entryFields = {
  bookedOn: string,
  voucherId: string,
  isReversal: described(boolean, 'Its amounts are then negative'),
  requestId: string,
  requestNumber: string,
  dealerCode: string,
  dealerName: string,
  pan: given,
  invoiceNumber: string,
  invoiceDate: string,
  section: given,
  paymentCode: given,
  certificateNumber: given,
};

export const tdsEntryView = view(
  'TdsEntry',
  object({
    ...entryFields,
    deducteeCode: described(string, '01 for a company, and 02 for anyone else'),
    taxableValue: amount,
    taxedValue: described(amount, 'What the TDS is on, with any catch-up'),
    rate: number,
    tdsAmount: amount,
    reason: described(given, 'A for a certificate, C for no PAN, and Y for a value below the thresholds'),
  }),
  (entry: TdsEntry) => ({
    ...pickFields(entryFields, entry),
    deducteeCode: deducteeCodeOf(entry),
    taxableValue: toRupees(entry.taxableValuePaise),
    taxedValue: toRupees(entry.taxedPaise),
    rate: appliedRateOf(entry),
    tdsAmount: toRupees(entry.tdsPaise),
    reason: reasonCodeOf(entry),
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

export const taxRoutes = [
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode/tds-certificates',
    summary: "Read the certificates for a lower rate of TDS that a dealer's PAN has",
    needs: ['payees.read', 'business.read'],
    params: dealerCodeParams,
    returns: one(certificatesView),
    handle: (call, { params }) => readCertificates(call, params.dealerCode),
  }),
  route({
    method: 'put',
    path: '/dealers/code/:dealerCode/tds-certificates',
    summary: 'Replace them. They apply to invoices that are recorded from now on',
    needs: 'payees.write',
    ifMatch: 'the certificates',
    params: dealerCodeParams,
    body: sentBack(certificatesView.shape, {
      certificates: list(
        sentBack(certificate, { number: code, rate: percentage, limit: rupees, from: day, to: day }),
        { max: LIMITS.tdsCertificates },
      ),
    }),
    returns: oneWithWarnings(certificatesView),
    handle: (call, { params, body }) =>
      saveCertificates(
        call,
        params.dealerCode,
        body.certificates.map(({ rate, limit, ...days }) => ({
          ...days,
          ratePercent: rate,
          limitPaise: limit,
        })),
      ),
  }),
  route({
    method: 'get',
    path: '/registers/tds',
    summary: 'List the TDS on each invoice and void that was booked on these days',
    needs: 'journal.read',
    query: object({ ...daysQuery, ...pageQuery }),
    returns: paged(tdsEntryView),
    handle: (call, { query }) => readTdsRegister(call, query),
  }),
  route({
    method: 'get',
    path: '/registers/tds/export',
    summary: 'Export the same register',
    needs: 'journal.read',
    isHeavy: true,
    query: object({ ...daysQuery, ...formatQuery }),
    returns: spreadsheet,
    handle: (call, { query }) =>
      exported('tds-register', query.format, { columns: COLUMNS, pages: wholeTdsRegister(call, query) }),
  }),
];
