// A change to a user is never refused for what it leaves behind, so its answer says what that is.
import { can } from '../../domain/access/permissions.ts';
import { availablePaise } from '../../domain/budgets/budget.ts';
import { LIMITS } from '../../domain/limits.ts';
import { appendTo, chunksOf, groupBy } from '../../domain/lists.ts';
import { formatPaise } from '../../domain/money.ts';
import { isDealer, isStaff, type User } from '../../domain/people/user.ts';
import { firstFew } from '../../domain/warnings.ts';
import { levelsAheadOf } from '../../domain/workflows/handover.ts';
import { viewerIds } from '../../domain/workflows/workflow.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import {
  openAllocationsOf,
  openClaimsOf,
  pendingPaymentsOf,
  runningRequestsNaming,
} from '../../store/people/open-work.ts';
import { requestsDependingOn } from '../../store/people/references.ts';
import { membersOf, type UserChange } from '../../store/people/users.ts';
import { programmesNaming } from '../../store/programmes/programmes.ts';
import { templatesNaming } from '../../store/workflows/templates.ts';

const USERS_IN_QUERY = 2_000;
const HAND_OVER = 'Use “Hand over” to give it to someone else.';

/** Turns `{ claim: ['A', 'B'], payment: [] }` into "the claims A, B". */
const listed = (namesByNoun: Record<string, string[]>): string =>
  Object.entries(namesByNoun)
    .filter(([, names]) => names.length > 0)
    .map(([noun, names]) => `the ${noun}${names.length > 1 ? 's' : ''} ${firstFew(names)}`)
    .join('; ');

/** Says, for each dealer that is closed or stops being one, which claims, allocations and payments stay open. */
export async function closedDealerWarnings(db: Db, changes: UserChange[], session: Tx): Promise<string[]> {
  const isOpenDealer = (user: User): boolean => user.isActive && isDealer(user);
  const closed = changes.flatMap(({ before, after }) =>
    before && isOpenDealer(before) && !isOpenDealer(after) ? before : [],
  );
  const byDealer = <T extends { dealer: { userId: string } | null }>(
    all: T[],
  ): Map<string | undefined, T[]> => groupBy(all, ({ dealer }) => dealer?.userId);
  const warnings: string[] = [];
  for (const dealers of chunksOf(closed, USERS_IN_QUERY)) {
    const ids = dealers.map(({ userId }) => userId);
    const claims = byDealer(
      await openClaimsOf(
        db,
        dealers.flatMap(({ dealerCode }) => dealerCode ?? []),
        session,
      ),
    );
    const allocations = byDealer(await openAllocationsOf(db, ids, session));
    const payments = byDealer(await pendingPaymentsOf(db, ids, session));
    for (const { userId, dealerCode } of dealers) {
      const open = listed({
        claim: (claims.get(userId) ?? []).map(({ requestNumber }) => requestNumber),
        allocation: (allocations.get(userId) ?? []).map(
          (budget) => `${budget.budgetCode} (${formatPaise(availablePaise(budget))} available)`,
        ),
        payment: (payments.get(userId) ?? []).map(
          ({ paymentNumber, netPaise }) => `${paymentNumber} (${formatPaise(netPaise)})`,
        ),
      });
      if (open) warnings.push(`Closing ${dealerCode ?? ''} leaves open: ${open}.`);
    }
  }
  return warnings;
}

const worksHere = (user: User | null): boolean =>
  user !== null && user.isActive && isStaff(user) && can(user, 'requests.act');

/** Names the levels that wait for staff whom a file, or its undoing, deactivates or turns into dealers. */
export async function openLevelWarnings(db: Db, changes: UserChange[], session: Tx): Promise<string[]> {
  const leavers = changes.filter(({ before, after }) => worksHere(before) && !worksHere(after));
  const levels = new Map<string, string[]>();
  for (const some of chunksOf(leavers, USERS_IN_QUERY)) {
    const emails = new Map(some.map(({ after }) => [after.userId, after.email]));
    for await (const workflow of runningRequestsNaming(db, [...emails.keys()], session))
      for (const userId of viewerIds(workflow).filter((id) => emails.has(id)))
        for (const { levelName } of levelsAheadOf(workflow, userId))
          appendTo(levels, emails.get(userId) ?? '', `"${levelName}" of ${workflow.requestNumber}`);
  }
  return [...levels].map(
    ([email, level]) =>
      `${email} can no longer decide ${listed({ level })}, so that work waits. ${HAND_OVER}`,
  );
}

async function heldWorkWarnings(
  db: Db,
  { userId, email, displayName }: User,
  session: Tx,
): Promise<string[]> {
  const requests = await requestsDependingOn(db, userId, LIMITS.handoverRequests);
  const held = listed({
    request: requests.map(({ requestNumber }) => requestNumber),
    programme: (await programmesNaming(db, email, session)).map(({ name }) => name),
    template: (await templatesNaming(db, email, session)).map(({ name }) => name),
  });
  return held ? [`${displayName} still has work, which now waits: ${held}. ${HAND_OVER}`] : [];
}

function kindWarnings(before: User, after: User): string[] {
  if (isStaff(before) && isDealer(after))
    return [
      `${after.displayName} is now a dealer and no longer staff, because their employee id starts with RE-.`,
    ];
  return isDealer(before) && isStaff(after)
    ? [`${after.displayName} is now staff and no longer a dealer, because their dealer code is removed.`]
    : [];
}

/** A dealership's former owner may have added herself as a member, so its members are named. */
export async function newAddressWarnings(db: Db, changes: UserChange[], session: Tx): Promise<string[]> {
  const moved = changes.flatMap(({ before, after }) => (before && before.email !== after.email ? after : []));
  if (moved.length === 0) return [];
  const dealerIds = moved.filter(isDealer).map(({ userId }) => userId);
  const members = (await membersOf(db, dealerIds, session)).map(({ email }) => email);
  const names = firstFew(moved.map(({ displayName }) => displayName));
  return [
    `A new address ends every session, API key and sign-in link of ${names}.`,
    ...(members.length > 0
      ? [`Members keep their access: ${firstFew(members)}. Remove those who belong to a former owner.`]
      : []),
  ];
}

export async function editWarnings(db: Db, before: User, after: User, session: Tx): Promise<string[]> {
  const hasLeft = worksHere(before) && !worksHere(after);
  return [
    ...kindWarnings(before, after),
    ...(await newAddressWarnings(db, [{ before, after }], session)),
    ...(hasLeft ? await heldWorkWarnings(db, after, session) : []),
    ...(await closedDealerWarnings(db, [{ before, after }], session)),
  ];
}
