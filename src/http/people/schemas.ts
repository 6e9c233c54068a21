import { ROLES } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import { code, day, email, boolean, id, optionalText, text } from '../../platform/shapes/fields.ts';
import { described, fromJoi, list, maybe, object, oneOf, optional } from '../../platform/shapes/shape.ts';
import { pageQuery } from '../../platform/shapes/query.ts';
import Joi from 'joi';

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

const q = 'Part of a code, name, e-mail or city, matched literally';
export const directoryQuery = object({ q: described(optionalText(LIMITS.nameLength), q), ...pageQuery });
export const searchQuery = object({ q: described(name, q), ...pageQuery });

export const newDelegation = object({ delegateEmail: email, from: day, to: day });
export const delegationParams = object({ delegationId: id });
