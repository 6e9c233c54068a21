import type { NotificationType } from '../../../models/vocabulary.ts';
import type { WorkflowEvent } from './event.ts';
import { currentLevelOf, pendingWithIds, type Workflow } from './workflow.ts';

export interface Notice {
  userId: string;
  type: NotificationType;
}

function newlyAssignedIds(before: Workflow | null, after: Workflow): string[] {
  const was = before && currentLevelOf(before);
  const is = currentLevelOf(after);
  const sameTask = before && was?.levelId === is?.levelId && was?.round === is?.round;
  const alreadyAssignedIds = sameTask ? pendingWithIds(before) : [];
  return pendingWithIds(after).filter((userId) => !alreadyAssignedIds.includes(userId));
}

/**
 * Gives the notices for each of a command's events. Nobody is notified of their own action, or twice of one
 * event.
 */
export function noticesFor(before: Workflow | null, after: Workflow, events: WorkflowEvent[]): Notice[][] {
  const actorIds = events.map(({ actor }) => actor?.userId);
  const assignedIds = newlyAssignedIds(before, after);
  // A new task is announced with the decision that caused it, because that decision's remarks explain the
  // task.
  const cause = events.find(({ type }) => type !== 'LINES_DECIDED');

  return events.map((entry) => {
    const types = new Map<string, NotificationType>(entry.informIds.map((userId) => [userId, entry.type]));
    if (entry === cause) for (const userId of assignedIds) types.set(userId, 'TASK_ASSIGNED');
    const unseenDraft = after.isPrivate && entry.type !== 'SUMMARY_SHARED';
    return unseenDraft
      ? []
      : [...types]
          .filter(([userId]) => !actorIds.includes(userId))
          .map(([userId, type]) => ({ userId, type }));
  });
}
