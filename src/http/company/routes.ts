import type { Company } from '../../domain/company/company.ts';
import { LIMITS } from '../../domain/limits.ts';
import { gstin, optionalText, text } from '../../platform/shapes/fields.ts';
import { described, list, nullable, object } from '../../platform/shapes/shape.ts';
import { readCompany, saveCompany } from '../../services/company/company.ts';
import { EDITABLE } from '../../services/editions.ts';
import { one, oneWithWarnings } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { sentBack } from '../routing/sent-back.ts';
import { string, view } from '../routing/views.ts';

const companyView = view(
  'Company',
  object({
    name: nullable(string),
    registrations: list(object({ gstin: string, address: nullable(string) })),
    defaultGstin: described(nullable(string), "The server's COMPANY_GSTIN"),
  }),
  ({ name, registrations, defaultGstin }: Company) => ({ name, registrations, defaultGstin }),
  EDITABLE.company.editionOf,
);

export const companyRoutes = [
  route({
    method: 'get',
    path: '/company',
    summary: "Read the company's name and GST registrations",
    needs: 'requests.read',
    returns: one(companyView),
    handle: (call) => readCompany(call),
  }),
  route({
    method: 'put',
    path: '/company',
    summary: "Set the company's name and GST registrations",
    needs: 'settings.write',
    ifMatch: 'the company',
    body: sentBack(companyView.shape, {
      name: text(LIMITS.nameLength),
      registrations: list(object({ gstin, address: optionalText(LIMITS.titleLength) }), {
        min: 1,
        max: LIMITS.registrations,
      }),
    }),
    returns: oneWithWarnings(companyView),
    handle: (call, { body: { name, registrations } }) =>
      saveCompany(call, {
        name,
        registrations: registrations.map(({ gstin, address = null }) => ({ gstin, address })),
      }),
  }),
];
