import { LIMITS } from '../../domain/limits.ts';
import { toRupees } from '../../domain/money.ts';
import { code, day, percentage, rupees } from '../../platform/shapes/fields.ts';
import { described, list, nullable, object } from '../../platform/shapes/shape.ts';
import { EDITABLE } from '../../services/editions.ts';
import {
  readCertificates,
  saveCertificates,
  type CertificatesView,
} from '../../services/tax/certificates.ts';
import { dealerCodeParams } from '../people/schemas.ts';
import { one, oneWithWarnings } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { sentBack } from '../routing/sent-back.ts';
import { amount, number, rupeesOrNull, string, view } from '../routing/views.ts';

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

const certificatesView = view(
  'TdsCertificates',
  object({ pan: nullable(string), certificates: list(certificate) }),
  ({ pan, certificates }: CertificatesView) => ({
    pan,
    certificates: certificates.map(({ ratePercent, limitPaise, usedPaise, ...days }) => ({
      ...days,
      rate: ratePercent,
      limit: toRupees(limitPaise),
      used: rupeesOrNull(usedPaise),
    })),
  }),
  EDITABLE.certificates.editionOf,
);

export const certificateRoutes = [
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
];
