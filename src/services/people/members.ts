import { outletOrRefuse } from '../../domain/access/outlets.ts';
import { can } from '../../domain/access/permissions.ts';
import { auditChange } from '../../domain/audit-log/audit-entry.ts';
import {
  memberOf,
  membershipMessage,
  withMembership,
  withoutMembership,
  type Member,
  type MemberInput,
} from '../../domain/people/members.ts';
import { isDealer, isStaff, type User } from '../../domain/people/user.ts';
import { notFound, refuse } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import type { Tx } from '../../store/database/db.ts';
import { findUsersBy, membersOf, saveUser, type UserChange } from '../../store/people/users.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, type Call } from '../context.ts';
import { notifyPlainly } from '../messages/notify.ts';
import { dealerOrRefuse } from './named.ts';

async function dealerWithMembers(call: Call, dealerCode: string): Promise<User> {
  if (!isStaff(call.actor)) return outletOrRefuse(call.actor, dealerCode);
  const needs = can(call.actor, 'dealers.write') ? 'dealers.write' : 'access.read';
  return dealerOrRefuse(call, dealerCode, needs);
}

export async function listMembers(call: Call, dealerCode: string): Promise<Member[]> {
  const dealer = await dealerWithMembers(call, dealerCode);
  return (await membersOf(call.db, [dealer.userId]))
    .flatMap((user) => memberOf(user, dealer) ?? [])
    .sort((one, other) => one.displayName.localeCompare(other.displayName, 'en'));
}

/** Saving a user conflicts with every other change of one, so two calls cannot both take a dealer's last place. */
async function saveMember(call: Call, dealer: User, change: UserChange, session: Tx): Promise<void> {
  const { before, after } = change;
  const [was, is] = [before && memberOf(before, dealer), memberOf(after, dealer)];
  const factsOf = (member: Member | null): object | null =>
    member && { displayName: member.displayName, access: member.access };
  const label = `${after.email} at ${dealer.dealerCode ?? ''}`;
  const events = auditChange(
    { subject: 'MEMBER', subjectId: after.userId, label },
    factsOf(was),
    factsOf(is),
  );
  if (events.length === 0) return;
  await saveUser(call.db, change, session);
  await audit(call, events, session);
  if (was?.access === is?.access) return;
  const message = membershipMessage(call.actor, dealer, after, is?.access ?? null);
  const title = `Your access to ${dealer.displayName}`;
  await notifyPlainly(call, [{ user: after, type: 'MEMBERSHIP_CHANGED', title, message }], session);
}

export async function addMember(
  call: Call,
  dealerCode: string,
  input: MemberInput,
): Promise<Member & { warnings: string[] }> {
  const { db, config } = call;
  const { userId } = await dealerWithMembers(call, dealerCode);
  const warnings = config.SMTP_URL ? [] : ['Claimflow sends no mail here, so tell them yourself.'];
  return commit(call, async (session) => {
    const dealer =
      (await findUsersBy(db, 'userId', [userId], session)).find(isDealer) ?? refuse(notFound('dealer'));
    const [before = null] = await findUsersBy(db, 'email', [input.email], session);
    const memberCount = (await membersOf(db, [userId], session)).length;
    const after = withMembership(before, dealer, input, {
      memberCount,
      staffDomains: config.OIDC_ALLOWED_DOMAINS,
      newId,
    });
    await saveMember(call, dealer, { before, after }, session);
    return { ...input, userId: after.userId, isActive: true, warnings };
  });
}

export async function removeMember(call: Call, dealerCode: string, userId: string): Promise<Member> {
  const dealer = await dealerWithMembers(call, dealerCode);
  return commit(call, async (session) => {
    const [before = refuse(notFound('member'))] = await findUsersBy(call.db, 'userId', [userId], session);
    const member = memberOf(before, dealer) ?? refuse(notFound('member'));
    await saveMember(call, dealer, { before, after: withoutMembership(before, dealer) }, session);
    return member;
  });
}
