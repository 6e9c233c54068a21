import { collection, flag, listOf, maybe, oneOf, part, person, text, uniqueWhereSet } from './fields.ts';
import { ROLES } from './vocabulary.ts';

export const userSchema = collection('users', {
  userId: text,
  email: text,
  displayName: text,
  role: oneOf(ROLES),
  isActive: flag,
  designation: maybe(text),
  department: maybe(text),
  employeeId: maybe(text),
  managerEmail: maybe(text),
  oktaSub: maybe(text),
  dealerCode: maybe(text),
  region: maybe(text),
  state: maybe(text),
  city: maybe(text),
  phone: maybe(text),
  gstin: maybe(text),
  covers: listOf(part({ delegationId: text, delegator: person, from: text, to: text })),
})
  .index({ email: 1 }, { name: 'email', unique: true })
  .index({ oktaSub: 1 }, uniqueWhereSet('oktaSub'))
  .index({ employeeId: 1 }, uniqueWhereSet('employeeId'))
  // Finds whoever covers for someone.
  .index({ 'covers.delegator.userId': 1 }, { name: 'covers', sparse: true });
