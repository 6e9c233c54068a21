// Finds and updates the places that name a person.
import type { Document } from 'mongodb';
import type { Person, User } from '../../domain/people/user.ts';
import { dependsOn } from '../../domain/workflows/handover.ts';
import { RUNNING_STATUSES, type Workflow } from '../../domain/workflows/workflow.ts';
import { addToFeed } from '../changes/queue.ts';
import type { Db, Tx } from '../database/db.ts';
import { anyOf } from '../database/filters.ts';
import { facets } from '../requests/facets.ts';

const UNDECIDED = { status: { $in: ['DRAFT' as const, ...RUNNING_STATUSES] } };

const naming = (userId: string): Document => ({
  facets: { $in: [...facets('viewer', [userId]), ...facets('drafted', [userId])] },
});

const ledBy = (userId: string): Document => ({
  facets: { $in: facets('status', RUNNING_STATUSES) },
  'departmentLead.userId': userId,
});

/** Finds requests that a handover would change. Undecided ones come first, since people are waiting for them. */
export async function requestsDependingOn(
  db: Db,
  userId: string,
  limit: number,
): Promise<Pick<Workflow, 'requestId' | 'requestNumber'>[]> {
  const numbers = new Map<string, string>();
  const undecided = db.workflows.find({ ...naming(userId), ...UNDECIDED }, null, { hint: 'facets' }).lean();
  for await (const workflow of undecided.cursor()) {
    if (dependsOn(workflow, userId) && numbers.set(workflow._id, workflow.requestNumber).size >= limit) break;
  }
  const unclosed = { facets: anyOf(facets('initiator', [userId])), closedAt: null };
  const others = [
    ...(await db.claims.find(ledBy(userId), { requestNumber: 1 }, { hint: 'facets', limit }).lean()),
    ...(await db.workflows.find(unclosed, { requestNumber: 1 }, { hint: 'facets', limit }).lean()),
  ];
  for (const { _id, requestNumber } of others) numbers.set(_id, requestNumber);
  return [...numbers].slice(0, limit).map(([requestId, requestNumber]) => ({ requestId, requestNumber }));
}

/** Each key is a list of people on a workflow. Its value is the path by which an update reaches one of them. */
const PEOPLE_ON_A_WORKFLOW = {
  spectators: 'spectators.$[person]',
  'approvalLevels.approvers': 'approvalLevels.$[level].approvers.$[person]',
  'approvalLevels.nextApprovers': 'approvalLevels.$[level].nextApprovers.$[person]',
};

/** Gives a user's new address to every request that is not closed. Trails and closed requests are history. */
export async function updateAddressOnRequests(db: Db, { userId, email }: Person, session: Tx): Promise<void> {
  const { workflows, claims } = db.driver;
  const open = { ...naming(userId), closedAt: null };
  const options = { session, hint: 'facets' };
  const places = ['initiator', ...Object.keys(PEOPLE_ON_A_WORKFLOW)].map((list) => ({
    [`${list}.userId`]: userId,
  }));
  const onlyIds = { ...options, projection: { _id: 1 } };
  const changed = [
    ...(await workflows.find({ ...open, $or: places }, onlyIds).toArray()),
    ...(await claims.find(ledBy(userId), onlyIds).toArray()),
  ];
  await addToFeed(
    db,
    'DETAILS_UPDATED',
    changed.map(({ _id }) => _id),
    session,
  );
  await workflows.updateMany(
    { ...open, 'initiator.userId': userId },
    { $set: { 'initiator.email': email } },
    options,
  );
  for (const [list, path] of Object.entries(PEOPLE_ON_A_WORKFLOW)) {
    const [, inLevel] = list.split('.');
    const arrayFilters = [
      { 'person.userId': userId },
      ...(inLevel ? [{ [`level.${inLevel}.userId`]: userId }] : []),
    ];
    await workflows.updateMany(
      { ...open, [`${list}.userId`]: userId },
      { $set: { [`${path}.email`]: email } },
      { ...options, arrayFilters },
    );
  }
  await claims.updateMany(ledBy(userId), { $set: { 'departmentLead.email': email } }, options);
}

/** Gives a user's new address to those who report to them, and to those who cover for them. */
export async function updateAddressOnUsers(
  db: Db,
  oldEmail: string,
  { userId, email }: Person,
  session: Tx,
): Promise<void> {
  await db.users.updateMany({ managerEmail: oldEmail }, { $set: { managerEmail: email } }, { session });
  await db.driver.users.updateMany(
    { 'covers.delegator.userId': userId },
    { $set: { 'covers.$[cover].delegator.email': email } },
    { session, arrayFilters: [{ 'cover.delegator.userId': userId }] },
  );
}

/**
 * Those who reported to the leaver now report to the successor. If the successor was one of them, they now report to
 * the leaver's manager.
 */
export async function moveReports(db: Db, leaver: User, successor: User, session: Tx): Promise<void> {
  const reports = { managerEmail: leaver.email };
  const above = leaver.managerEmail === successor.email ? null : leaver.managerEmail;
  await db.users.updateOne(
    { ...reports, _id: successor.userId },
    { $set: { managerEmail: above } },
    { session },
  );
  await db.users.updateMany(reports, { $set: { managerEmail: successor.email } }, { session });
}
