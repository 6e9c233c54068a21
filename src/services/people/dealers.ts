import { readsFor } from '../../domain/access/outlets.ts';
import { reaches } from '../../domain/access/reach.ts';
import { changeDealer, registrationWarning, type DealerFields } from '../../domain/people/dealer.ts';
import { unknownStateWarning } from '../../domain/people/places.ts';
import { misspeltRegionWarning } from '../../domain/people/regions.ts';
import {
  isDealer,
  isListedAsDealer,
  isStaff,
  personOf,
  placeholderSubject,
  type User,
} from '../../domain/people/user.ts';
import { conflict, forbidden, invalid, notFound, refuse } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import type { Tx } from '../../store/database/db.ts';
import { findPayees } from '../../store/payments/payees.ts';
import { dealerRegions, findUsersBy, userByEmail, userByEmployeeId } from '../../store/people/users.ts';
import { saveUserAudited } from '../audit-log/audit-log.ts';
import { commit, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { applyPayeeChanges, replacementWarnings } from '../payments/payees.ts';
import { followPanChanges, panWarnings } from '../tax/pans.ts';
import { closedDealerWarnings, newAddressWarnings } from './edit-warnings.ts';
import { followUserChanges } from './follow-changes.ts';

type SavedDealer = User & { warnings: string[] };

/** A dealer or a member may look up only their own, and cannot tell whether another exists. */
export async function findDealer(
  { db, actor }: Call,
  by: { dealerCode: string } | { email: string },
  { includeInactive = false } = {},
): Promise<User> {
  const found = await ('email' in by ? userByEmail(db, by.email) : userByEmployeeId(db, by.dealerCode));
  if (!isStaff(actor) && !readsFor(actor, found?.userId))
    refuse(forbidden('STAFF_ONLY', 'Only staff may look up other dealers.'));
  const isListed = found && (isListedAsDealer(found) || (includeInactive && isDealer(found)));
  return isListed && (isStaff(found) || reaches(actor, found.region)) ? found : refuse(notFound('dealer'));
}

/** An address that another user has is refused by its unique index. */
async function saveDealer(
  call: Call,
  before: User | null,
  fields: DealerFields,
  session: Tx,
): Promise<SavedDealer> {
  const { db, actor } = call;
  const earlier = before ? (await findPayees(db, [before.userId], session)).get(before.userId) : undefined;
  const saving = { by: personOf(actor), at: call.now(), isFromFile: false };
  // A file may have a column of names with no accounts beside it. In a call, a name that is not saved is a mistake.
  if (fields.accountName && !fields.accountNumber && !fields.ifsc)
    refuse(invalid('accountNumber', 'is needed with the name on the account'));
  const holders = await findUsersBy(db, 'oktaSub', [placeholderSubject(fields.dealerCode)], session);
  const takenSubjects = new Set(holders.map(({ oktaSub }) => oktaSub));
  const change = changeDealer(before, fields, earlier, { newId, saving, takenSubjects });
  if ('message' in change) refuse(invalid(change.column, change.message));
  const { after } = change;
  const payees = change.payee ? [change.payee] : [];
  const warnings = [
    fields.region && misspeltRegionWarning(fields.region, await dealerRegions(db)),
    fields.state && unknownStateWarning(fields.state),
    registrationWarning(after),
    ...(await panWarnings(db, [change], session)),
    before?.region && before.region !== after.region
      ? `Its earlier claims stay in ${before.region}, whose staff go on handling them.`
      : null,
    ...(await replacementWarnings(call, payees, session)),
    ...(await newAddressWarnings(db, [{ before, after }], session)),
    ...(await closedDealerWarnings(db, [change], session)),
  ].flatMap((warning) => warning ?? []);
  await saveUserAudited(call, { before, after }, session);
  await followPanChanges(call, [change], session);
  await applyPayeeChanges(call, payees, session);
  await followUserChanges(call, [{ before, after }], actor, session);
  return { ...after, warnings };
}

export const createDealer = (call: Call, input: DealerFields): Promise<SavedDealer> =>
  commit(call, async (session) => {
    const [holder] = await findUsersBy(call.db, 'employeeId', [input.dealerCode], session);
    if (!holder) return saveDealer(call, null, input, session);
    const advice = holder.isActive ? '' : ' It is deactivated, and can be reactivated.';
    return refuse(conflict('DUPLICATE_USER', `${holder.displayName} already has this code.${advice}`));
  });

export const updateDealer = (
  call: Call,
  dealerCode: string,
  edit: Partial<DealerFields>,
): Promise<SavedDealer> =>
  commit(call, async (session) => {
    const found = await findUsersBy(call.db, 'employeeId', [dealerCode], session);
    const before = found.find(isDealer) ?? refuse(notFound('dealer'));
    if ((edit.dealerCode ?? dealerCode) !== dealerCode) refuse(invalid('dealerCode', 'cannot be changed'));
    assertUnchanged(call, EDITABLE.dealer, before);
    const kept = { dealerCode, dealerName: before.displayName, email: before.email };
    return saveDealer(call, before, { ...kept, ...edit }, session);
  });
