import type { FindCursor } from 'mongodb';
import type { WorkflowDocument } from '../../../models/workflow-request.ts';
import { approversYetToVote, currentLevelOf } from '../../domain/workflows/workflow.ts';
import type { Db } from '../database/db.ts';

export interface Waiting {
  levelName: string;
  /** The names of those yet to vote. A paused claim waits for nobody. */
  waitingFor: string[];
}

const projection = {
  status: 1,
  currentLevel: 1,
  'approvalLevels.levelName': 1,
  'approvalLevels.approvers': 1,
  'approvalLevels.votes': 1,
};

export const waitingQuery = (db: Db, requestIds: string[]): FindCursor<WorkflowDocument> =>
  db.driver.workflows.find(
    { _id: { $in: requestIds } },
    { hint: '_id_', projection, batchSize: requestIds.length + 1 },
  );

/** Says where each of these claims stands. A claim's own document has no names, so this reads their workflows by id. */
export async function findWaiting(db: Db, requestIds: string[]): Promise<Map<string, Waiting>> {
  if (requestIds.length === 0) return new Map();
  const workflows = await waitingQuery(db, requestIds).toArray();
  return new Map(
    workflows.flatMap((workflow) => {
      const level = currentLevelOf(workflow);
      if (!level) return [];
      const people = workflow.status === 'PENDING' ? approversYetToVote(level) : [];
      return [
        [
          workflow._id,
          { levelName: level.levelName, waitingFor: people.map(({ displayName }) => displayName) },
        ],
      ];
    }),
  );
}
