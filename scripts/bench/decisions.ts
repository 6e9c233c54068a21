import type { Db } from 'mongodb';
import { DAY_MS, HOUR_MS } from '../../src/domain/calendar/days.ts';
import type { Person } from '../../src/domain/people/user.ts';
import { newId } from '../../src/platform/ids.ts';
import type { ActivityDocument, WorkflowDocument } from '../../src/store/documents.ts';
import { seeded } from '../samples/random.ts';
import { say } from '../terminal.ts';
import { LEAD } from './data.ts';

const LEVELS = [
  { levelName: 'Dealer Proposal', hours: 27, by: 'dealer' },
  { levelName: 'Initiator Review', hours: 18, by: 'initiator' },
  { levelName: 'Lead Approval', hours: 27, by: 'lead' },
  { levelName: 'Dealer Completion', hours: 45, by: 'dealer' },
  { levelName: 'Claim Approval', hours: 18, by: 'initiator' },
] as const;

/**
 * Imported claims have no decisions, and a million commands would take hours. So each claim gets one
 * invented decision, written straight into its trail, without a valid hash.
 */
export async function inventDecisions(database: Db): Promise<void> {
  say('Inventing a decision for each claim…');
  const [random, activities] = [seeded(3), database.collection<ActivityDocument>('activities')];
  const users = await database.collection<Person & { _id: string }>('users').find().toArray();
  const people = new Map(
    users.map(({ _id, email, displayName }) => [_id, { userId: _id, email, displayName }]),
  );
  const lead = [...people.values()].find(({ email }) => email === LEAD);
  const batch: ActivityDocument[] = [];
  for await (const workflow of database.collection<WorkflowDocument>('workflow_requests').find()) {
    const { _id: requestId, requestNumber, title, templateType, initiator, formerParticipantIds } = workflow;
    const levelNumber = random.whole(1, LEVELS.length);
    const { levelName, hours, by } = LEVELS[levelNumber - 1] ?? LEVELS[0];
    const usedMs = Math.round((hours / 3) * HOUR_MS * Math.exp(random.normal()));
    const at = new Date(workflow.createdAt.getTime() + random.whole(1, levelNumber * DAY_MS));
    const activityId = newId(at);
    batch.push({
      _id: activityId,
      activityId,
      requestId,
      requestNumber,
      title,
      templateType,
      sequence: 2,
      at,
      type: 'LEVEL_APPROVED',
      actor: { dealer: people.get(formerParticipantIds[0] ?? ''), initiator, lead }[by] ?? null,
      level: { levelId: newId(at), levelNumber, levelName, round: 1 },
      turnaround: { usedMs, breached: usedMs > hours * HOUR_MS },
      viewerIds: [initiator.userId, ...formerParticipantIds],
      onBehalfOf: null,
      remarks: null,
      details: {},
      staffOnly: false,
      isPrivate: false,
      hash: '',
      notices: [],
    });
    if (batch.length === 2_000) await activities.insertMany(batch.splice(0));
  }
  if (batch.length > 0) await activities.insertMany(batch);
}
