import Joi from 'joi';
import { CREDIT_NOTE_KINDS, FORM_KINDS, SETTLEMENT_STATES } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { CLAIM_SORTS } from '../../domain/queries.ts';
import { code, day, email, boolean, matching, text } from '../../platform/shapes/fields.ts';
import {
  described,
  fromJoi,
  maybe,
  object,
  oneOf,
  optional,
  withDefault,
} from '../../platform/shapes/shape.ts';
import { formatQuery, pageQuery, placeQuery, range, commaList } from '../../platform/shapes/query.ts';
import { headingFields, requestQuery } from '../workflows/schemas.ts';

const activityType = text(LIMITS.nameLength);

export const newClaim = object({
  ...headingFields,
  activityType,
  dealerCode: code,
  departmentLeadEmail: email,
  budgetCode: maybe(code),
});

const documentNumber = matching(/^[A-Za-z0-9/-]{1,16}$/, 'at most 16 letters, digits, - or /');

export const invoice = object({
  invoiceNumber: documentNumber,
  invoiceDate: day,
  gstRate: described(fromJoi<number>(Joi.number().min(0).max(100)), '18 means 18%'),
  irn: described(
    maybe(matching(/^[0-9a-fA-F]{64}$/, '64 hexadecimal digits')),
    'Recorded as given; the service does not register it',
  ),
});

export const creditNote = object({
  creditNoteNumber: text(LIMITS.codeLength),
  date: day,
  kind: oneOf(CREDIT_NOTE_KINDS),
});

const shared = {
  ...placeQuery,
  dealerCode: commaList(code),
  activityType: commaList(activityType, true),
  category: commaList(text(LIMITS.categoryLength), true),
  ...requestQuery,
};

const filters = {
  ...shared,
  settlementState: commaList(oneOf(SETTLEMENT_STATES)),
  utilizedBudget: range,
  approvedBudget: range,
  categoryAmount: range,
};
const sort = withDefault(oneOf(CLAIM_SORTS), '-createdAt');

export const claimFilters = object(filters);
export const claimQuery = object({
  ...filters,
  sort,
  ...pageQuery,
  explain: described(optional(boolean), "Adds `meta.explain`, from MongoDB's statistics. Needs MANAGEMENT"),
});
export const claimExportQuery = object({ ...filters, sort, ...formatQuery });

const lineFilters = {
  kind: described(withDefault(oneOf(FORM_KINDS), 'PROPOSAL'), 'Cost items, or expenses'),
  amount: range,
  ...shared,
};

export const lineQuery = object({ ...lineFilters, ...pageQuery });
export const lineExportQuery = object({ ...lineFilters, ...formatQuery });
