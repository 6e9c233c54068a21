import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import { isStaff, type Person, type User } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { conflict, invalid, notFound, refuse } from '../../domain/refusal.ts';
import { newShare, type Share } from '../../domain/summaries/summary.ts';
import { newEvent, type Json } from '../../domain/workflows/event.ts';
import { idsOf } from '../../domain/workflows/workflow.ts';
import { findUsersBy } from '../../store/people/users.ts';
import * as store from '../../store/summaries/summaries.ts';
import type { Call } from '../context.ts';
import { activeOrRefuse, isKnownTo } from '../people/named.ts';
import { peopleInReach } from '../people/reach.ts';
import { changeSummary, ownSummary, readSummary, summaryToUnshare, type SummaryView } from './summaries.ts';

interface Recipients {
  userIds?: string[];
  emails?: string[];
}

async function namedRecipients(call: Call, { userIds, emails }: Recipients): Promise<User[]> {
  const { db, actor } = call;
  if (userIds && emails) refuse(invalid('emails', 'must not be given together with the ids of people'));
  const keys = userIds ?? emails ?? refuse(invalid('userIds', 'must name at least one person'));
  const [field, path] = userIds ? (['userId', 'userIds'] as const) : (['email', 'emails'] as const);
  // An address can be guessed, unlike an id, so a dealer must not find another dealer by it.
  const found = (await peopleInReach(call, await findUsersBy(db, field, keys))).filter(
    (user) => !emails || isKnownTo(actor, user),
  );
  const users = new Map(found.map((user) => [user[field], user]));
  return unique(keys.map((key, position) => activeOrRefuse(users.get(key), key, `${path}.${position}`)));
}

const namingToOwner = (people: Person[]): Record<string, Json> => ({
  forActor: { recipients: people.map(({ displayName }) => displayName).join(', ') },
});

export async function shareSummary(call: Call, summaryId: string, named: Recipients): Promise<SummaryView> {
  const recipients = await namedRecipients(call, named);
  return changeSummary(call, await ownSummary(call, summaryId), (summary, { actor, now, newId }) => {
    const fresh = recipients.filter(
      ({ userId }) => !summary.shares.some(({ sharedWith }) => sharedWith.userId === userId),
    );
    if (fresh.length === 0) return { summary, events: [] };
    const added = fresh.map((recipient) => newShare(summary, actor, recipient, newId(), now));
    const shares = [...summary.shares, ...added];
    if (shares.length > LIMITS.sharesPerSummary)
      refuse(
        conflict('LIMIT_REACHED', `A summary is shared with at most ${LIMITS.sharesPerSummary} people.`),
      );
    return {
      summary: { ...summary, shares },
      events: [newEvent('SUMMARY_SHARED', actor, { details: namingToOwner(fresh), informIds: idsOf(fresh) })],
      extraWrites: (session) => store.addShares(call.db, added, session),
    };
  });
}

export const unshareSummary = async (call: Call, summaryId: string, userId: string): Promise<SummaryView> =>
  changeSummary(call, await summaryToUnshare(call, summaryId), (summary, { actor }) => {
    const ended =
      summary.shares.find(({ sharedWith }) => sharedWith.userId === userId) ??
      refuse({ ...notFound('share'), message: 'The summary is not shared with this person.' });
    const details = namingToOwner([ended.sharedWith]);
    return {
      summary: { ...summary, shares: summary.shares.filter((share) => share !== ended) },
      events: [newEvent('SUMMARY_UNSHARED', actor, { details, staffOnly: isStaff(actor) })],
      extraWrites: (session) => store.deleteShare(call.db, ended, session),
    };
  });

export const listShared = (
  { db, actor }: Call,
  query: PageRequest & { isRead?: boolean },
): Promise<Page<Share>> => store.listShares(db, actor.userId, query.isRead, query);

export async function readShared(
  call: Call,
  sharedSummaryId: string,
): Promise<Share & { summary: SummaryView }> {
  const share =
    (await store.findShare(call.db, call.actor.userId, { _id: sharedSummaryId })) ??
    refuse(notFound('shared summary'));
  return { ...share, summary: await readSummary(call, share.summaryId) };
}

export async function markViewed(
  call: Call,
  sharedSummaryId: string,
): Promise<Share & { summary: SummaryView }> {
  await store.markViewed(call.db, call.actor.userId, sharedSummaryId, call.now());
  return readShared(call, sharedSummaryId);
}
