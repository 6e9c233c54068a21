import Joi from 'joi';
import { GST_REGISTRATIONS, MEMBER_ACCESSES, ROLES } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { dealerFields } from '../../platform/shapes/dealer-fields.ts';
import { code, day, email, boolean, id, optionalText, text } from '../../platform/shapes/fields.ts';
import { accountFields, pan } from '../../platform/shapes/payee-fields.ts';
import { formatQuery, pageQuery, placeQuery } from '../../platform/shapes/query.ts';
import { described, fromJoi, list, maybe, object, oneOf, optional } from '../../platform/shapes/shape.ts';

const name = text(LIMITS.nameLength);

const details = {
  role: optional(oneOf(ROLES)),
  regions: described(
    optional(list(name, { max: LIMITS.regionsOfUser })),
    'Limits a member of staff to these regions, each of which some dealer must have. Empty means all',
  ),
  designation: optionalText(LIMITS.nameLength),
  department: optionalText(LIMITS.nameLength),
  employeeId: described(optionalText(LIMITS.codeLength), 'One that starts with `RE-` is a dealer code'),
  managerEmail: maybe(email),
  isActive: optional(boolean),
};

export const newUser = object({ email, displayName: name, ...details });

export const userEdit = object({
  email: optional(email),
  displayName: optional(name),
  ...details,
  oktaSub: described(optional(fromJoi<null>(Joi.valid(null))), 'Null unlinks the user from their login'),
});

export const userParams = object({ userId: id });
export const dealerCodeParams = object({ dealerCode: code });
export const emailParams = object({ email });

const q =
  'Part of a code, name, e-mail or city. Initials, apostrophes and hyphens may be typed without their marks';
export const directoryQuery = object({ q: described(optionalText(LIMITS.nameLength), q), ...pageQuery });
export const searchQuery = object({ q: described(name, q), ...pageQuery });

const dealerFilters = {
  q: described(optionalText(LIMITS.nameLength), q),
  isActive: described(optional(boolean), 'With false, it lists the deactivated dealers instead'),
  region: placeQuery.region,
};

export const dealersQuery = object({ ...dealerFilters, ...pageQuery });
export const dealerExportQuery = object({ ...dealerFilters, ...formatQuery });
export const dealerQuery = object({
  includeInactive: described(optional(boolean), 'Also finds a deactivated dealer'),
});
export const outletQuery = {
  dealerCode: described(optional(code), 'For a member of several dealers: only for this one of them'),
};

const dealerDetails = {
  region: maybe(dealerFields.region),
  state: maybe(dealerFields.state),
  city: maybe(dealerFields.city),
  phone: maybe(dealerFields.phone),
  gstin: maybe(dealerFields.gstin),
  vendorCode: described(maybe(dealerFields.vendorCode), "The dealer's code in the company's ERP"),
  gstRegistration: maybe(oneOf(GST_REGISTRATIONS)),
  accountName: maybe(accountFields.accountName),
  accountNumber: described(maybe(accountFields.accountNumber), 'Null removes the bank account'),
  ifsc: maybe(accountFields.ifsc),
  pan: maybe(pan),
  isActive: optional(boolean),
};

export const newDealer = object({ dealerCode: code, dealerName: name, email, ...dealerDetails });
export const dealerEdit = object({
  dealerCode: described(optional(code), 'It cannot be changed'),
  dealerName: optional(name),
  email: optional(email),
  ...dealerDetails,
});

export const newMember = object({ email, displayName: name, access: oneOf(MEMBER_ACCESSES) });
export const memberParams = object({ dealerCode: code, userId: id });

export const newDelegation = object({ delegateEmail: email, from: day, to: day });
export const delegationParams = object({ delegationId: id });
