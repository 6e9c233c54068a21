import type { User } from '../src/domain/people/user.ts';
import {
  boolean,
  collection,
  instant,
  integer,
  listOf,
  nullable,
  oneOf,
  person,
  subdocument,
  text,
  uniqueWhereSet,
  type WithId,
} from './fields.ts';
import { GST_REGISTRATIONS, MAIL_PREFERENCES, MEMBER_ACCESSES, ROLES, USER_KINDS } from './vocabulary.ts';

export const userSchema = collection<WithId<User>>('users', {
  userId: text,
  email: text,
  displayName: text,
  kind: oneOf(USER_KINDS),
  role: oneOf(ROLES),
  regions: listOf(text),
  memberships: listOf(
    subdocument({ dealerId: text, access: oneOf(MEMBER_ACCESSES), knownAs: nullable(text) }),
  ),
  isActive: boolean,
  designation: nullable(text),
  department: nullable(text),
  employeeId: nullable(text),
  managerEmail: nullable(text),
  oktaSub: nullable(text),
  dealerCode: nullable(text),
  region: nullable(text),
  state: nullable(text),
  city: nullable(text),
  phone: nullable(text),
  gstin: nullable(text),
  vendorCode: nullable(text),
  gstRegistration: nullable(oneOf(GST_REGISTRATIONS)),
  covers: listOf(subdocument({ delegationId: text, delegator: person, from: text, to: text })),
  mailPreference: nullable(oneOf(MAIL_PREFERENCES)),
  hasSignedIn: nullable(boolean),
  signOuts: nullable(subdocument({ count: integer, lastAt: instant })),
})
  .index({ email: 1 }, { name: 'email', unique: true })
  .index({ oktaSub: 1 }, uniqueWhereSet('oktaSub'))
  .index({ employeeId: 1 }, uniqueWhereSet('employeeId'))
  // Finds the other outlets of one business.
  .index({ gstin: 1 }, { name: 'gstin', partialFilterExpression: { gstin: { $gt: '' } } })
  // Finds the managers, who are told when a claim waits to be settled, or when too few approvers can decide a level.
  .index({ role: 1 }, { name: 'role' })
  .index({ 'memberships.dealerId': 1 }, { name: 'members', sparse: true })
  // Finds whoever covers for someone.
  .index({ 'covers.delegator.userId': 1 }, { name: 'covers', sparse: true });
