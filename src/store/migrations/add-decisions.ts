import type { Document } from 'mongodb';
import { groupBy } from '../../domain/lists.ts';
import type { TrailEntry } from '../../domain/requests/trail.ts';
import { cutShort, remarksIn } from '../../domain/workflows/remarks.ts';
import { isDecided, type Workflow } from '../../domain/workflows/workflow.ts';
import { batchesOf } from '../database/batching.ts';
import type { Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { levelDecisionsOf } from '../requests/trail.ts';

function fieldsFrom(workflow: Workflow, decisions: TrailEntry[]): Document {
  const fields: Document = {};
  workflow.approvalLevels.forEach((level, position) => {
    // A level without a clock has not opened since it was last reset, so what was said at it no longer counts.
    const remarks = level.clock && remarksIn(decisions, level);
    if (remarks) fields[`approvalLevels.${position}.remarks`] = cutShort(remarks);
  });
  const last = decisions.findLast(({ type }) => type !== 'LEVEL_APPROVED' && type !== 'LEVEL_SKIPPED');
  if (last?.type === 'LEVEL_REJECTED' && last.actor && last.remarks && !isDecided(workflow))
    fields.returned = { reason: last.remarks, by: last.actor, at: last.at };
  return fields;
}

/** Format 5 copies from the trail the remarks on each level's decision, and why a request is sent back. */
export async function addDecisions(db: Db): Promise<void> {
  const { workflows } = db.driver;
  for await (const batch of batchesOf(workflows.find({}, { hint: '_id_', ...NO_TIME_LIMIT }), 200)) {
    const ids = batch.map(({ _id }) => _id);
    const decisions = groupBy(await levelDecisionsOf(db, ids), ({ requestId }) => requestId);
    const updates = batch.flatMap((workflow) => {
      const $set = fieldsFrom(workflow, decisions.get(workflow._id) ?? []);
      return Object.keys($set).length > 0
        ? { updateOne: { filter: { _id: workflow._id }, update: { $set } } }
        : [];
    });
    if (updates.length > 0) await workflows.bulkWrite(updates);
  }
}
