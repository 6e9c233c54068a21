import {
  GST_REGISTRATIONS,
  MAIL_PREFERENCES,
  MEMBER_ACCESSES,
  ROLES,
  USER_KINDS,
} from '../../../models/vocabulary.ts';
import type { Actor } from '../../domain/access/actor.ts';
import { actsFor, outletsOf } from '../../domain/access/outlets.ts';
import { can, PERMISSIONS, permissionsOf } from '../../domain/access/permissions.ts';
import { isDealer, type User } from '../../domain/people/user.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { described, list, nullable, object, oneOf, type ObjectOf } from '../../platform/shapes/shape.ts';
import type { Call } from '../../services/context.ts';
import { EDITABLE } from '../../services/editions.ts';
import { etagField, etagOf } from '../routing/replies.ts';
import { count, person, pickFields, plainView, string, stringOrNull, view } from '../routing/views.ts';

const userFields = {
  userId: string,
  email: string,
  displayName: string,
  kind: oneOf(USER_KINDS),
  role: described(oneOf(ROLES), 'It counts only for staff'),
  regions: described(list(string), 'The regions to which the user is limited. Empty means all'),
  isActive: boolean,
  isDealer: boolean,
  designation: stringOrNull,
  department: stringOrNull,
  employeeId: stringOrNull,
  managerEmail: stringOrNull,
  dealerCode: stringOrNull,
  mailPreference: oneOf(MAIL_PREFERENCES),
  oktaSub: described(stringOrNull, 'Shown to the user, and to whoever has `access.read`'),
  etag: etagField,
};

const presentUser = (user: User, { actor }: Call): ObjectOf<typeof userFields> =>
  pickFields(userFields, {
    ...user,
    isDealer: isDealer(user),
    mailPreference: user.mailPreference ?? 'AT_ONCE',
    oktaSub: actor.userId === user.userId || can(actor, 'access.read') ? user.oktaSub : null,
    etag: etagOf(EDITABLE.user.editionOf(user)),
  });

export const userView = view('User', object(userFields), presentUser, EDITABLE.user.editionOf);

export const meView = view(
  'Me',
  object({
    ...userFields,
    permissions: list(oneOf(PERMISSIONS)),
    financialYearStartMonth: described(
      count,
      "The month in which the company's financial year begins, from 1 to 12",
    ),
    dealerCodes: described(list(string), 'The dealer itself, or the active dealers of a member'),
    outlets: described(
      list(object({ dealerCode: string, dealerName: string, access: oneOf(MEMBER_ACCESSES) })),
      'The same dealers, with the access to each',
    ),
  }),
  (actor: Actor, call: Call) => ({
    ...presentUser(actor, call),
    permissions: permissionsOf(actor),
    financialYearStartMonth: call.config.FINANCIAL_YEAR_START_MONTH,
    dealerCodes: outletsOf(actor).flatMap(({ dealerCode }) => dealerCode ?? []),
    outlets: outletsOf(actor).map(({ userId, dealerCode, displayName }) => ({
      dealerCode: dealerCode ?? '',
      dealerName: displayName,
      access: actsFor(actor, userId) ? ('FULL' as const) : ('READ' as const),
    })),
  }),
  EDITABLE.user.editionOf,
);

const dealerFields = {
  userId: string,
  dealerCode: stringOrNull,
  dealerName: string,
  email: string,
  region: stringOrNull,
  state: stringOrNull,
  city: stringOrNull,
  phone: stringOrNull,
  gstin: stringOrNull,
  vendorCode: stringOrNull,
  gstRegistration: nullable(oneOf(GST_REGISTRATIONS)),
  isActive: boolean,
  etag: etagField,
};

export const dealerView = view(
  'Dealer',
  object(dealerFields),
  (dealer: User) =>
    pickFields(dealerFields, {
      ...dealer,
      dealerName: dealer.displayName,
      vendorCode: dealer.vendorCode ?? null,
      gstRegistration: dealer.gstRegistration ?? null,
      etag: etagOf(EDITABLE.dealer.editionOf(dealer)),
    }),
  EDITABLE.dealer.editionOf,
);

export const memberView = plainView('Member', {
  userId: string,
  email: string,
  displayName: string,
  access: oneOf(MEMBER_ACCESSES),
  isActive: described(boolean, 'False if an administrator has deactivated the person'),
});

export const delegationView = plainView('Delegation', {
  delegationId: string,
  delegator: person,
  delegate: person,
  from: string,
  to: string,
});
