import type { Db } from 'mongodb';
import type { TrailEntryDocument } from '../../models/trail-entry.ts';
import type { WorkflowDocument } from '../../models/workflow-request.ts';
import { DAY_MS, HOUR_MS } from '../../src/domain/calendar/days.ts';
import type { Person } from '../../src/domain/people/user.ts';
import { CLAIM_LEVELS } from '../../src/domain/workflows/template.ts';
import { newId } from '../../src/platform/ids.ts';
import { seeded } from '../samples/random.ts';
import { printNote } from '../terminal.ts';
import { LEAD } from './data.ts';

/**
 * Imported claims have no decisions, and a million commands would take hours. So each claim gets one
 * invented decision, written straight into its trail, without a valid hash. The worker counts them when it
 * first starts.
 */
export async function inventDecisions(database: Db): Promise<void> {
  printNote('Inventing a decision for each claim…');
  const random = seeded(3);
  const trail = database.collection<TrailEntryDocument>('activities');
  const users = await database.collection<Person & { _id: string }>('users').find().toArray();
  const people = new Map(
    users.map(({ _id, email, displayName }) => [_id, { userId: _id, email, displayName }]),
  );
  const lead = [...people.values()].find(({ email }) => email === LEAD);
  const batch: TrailEntryDocument[] = [];
  for await (const workflow of database.collection<WorkflowDocument>('workflow_requests').find()) {
    const { _id: requestId, requestNumber, title, templateType, initiator, formerParticipantIds } = workflow;
    const level = random.pick(CLAIM_LEVELS);
    const { levelName, tatHours, stepPersona } = level;
    const levelNumber = CLAIM_LEVELS.indexOf(level) + 1;
    const dealer = people.get(formerParticipantIds[0] ?? '');
    const actor = stepPersona === 'DEALER' ? dealer : stepPersona === 'INITIATOR' ? initiator : lead;
    const usedMs = Math.round((tatHours / 3) * HOUR_MS * Math.exp(random.normal()));
    const at = new Date(workflow.createdAt.getTime() + random.integer(1, levelNumber * DAY_MS));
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
      actor: actor ?? null,
      level: { levelId: newId(at), levelNumber, levelName, round: 1 },
      turnaround: { usedMs, breached: usedMs > tatHours * HOUR_MS },
      viewerIds: [initiator.userId, ...formerParticipantIds],
      onBehalfOf: null,
      remarks: null,
      details: {},
      staffOnly: false,
      isPrivate: false,
      hash: '',
      notices: [],
    });
    if (batch.length === 2_000) await trail.insertMany(batch.splice(0));
  }
  if (batch.length > 0) await trail.insertMany(batch);
}
