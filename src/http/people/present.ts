import { MAIL_PREFERENCES, ROLES } from '../../../models/vocabulary.ts';
import { hasRole, isDealer, type User } from '../../domain/people/user.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { described, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import type { Call } from '../../services/context.ts';
import { EDITABLE } from '../../services/editions.ts';
import { etagField, etagOf } from '../routing/replies.ts';
import { person, plainView, string, view } from '../routing/views.ts';

const given = nullable(string);

export const userView = view(
  'User',
  object({
    userId: string,
    email: string,
    displayName: string,
    role: oneOf(ROLES),
    isActive: boolean,
    isDealer: boolean,
    designation: given,
    department: given,
    employeeId: given,
    managerEmail: given,
    dealerCode: given,
    mailPreference: oneOf(MAIL_PREFERENCES),
    oktaSub: described(given, 'Shown to the user and to an ADMIN'),
    etag: etagField,
  }),
  (user: User, { actor }: Call) => {
    const {
      userId,
      email,
      displayName,
      role,
      isActive,
      designation,
      department,
      employeeId,
      managerEmail,
      dealerCode,
    } = user;
    const oktaSub = actor.userId === userId || hasRole(actor, 'ADMIN') ? user.oktaSub : null;
    return {
      userId,
      email,
      displayName,
      role,
      isActive,
      isDealer: isDealer(user),
      designation,
      department,
      employeeId,
      managerEmail,
      dealerCode,
      mailPreference: user.mailPreference ?? 'AT_ONCE',
      oktaSub,
      etag: etagOf(EDITABLE.user.editionOf(user)),
    };
  },
  EDITABLE.user.editionOf,
);

export const dealerView = view(
  'Dealer',
  object({
    userId: string,
    dealerCode: given,
    dealerName: string,
    email: string,
    region: given,
    state: given,
    city: given,
    phone: given,
    gstin: given,
  }),
  ({ userId, dealerCode, displayName, email, region, state, city, phone, gstin }: User) => ({
    userId,
    dealerCode,
    dealerName: displayName,
    email,
    region,
    state,
    city,
    phone,
    gstin,
  }),
);

export const delegationView = plainView('Delegation', {
  delegationId: string,
  delegator: person,
  delegate: person,
  from: string,
  to: string,
});
