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
  const hadIt = sameTask ? pendingWithIds(before) : [];
  return pendingWithIds(after).filter((userId) => !hadIt.includes(userId));
}

/** Who hears of each of a command's events. Nobody hears of their own deed, or twice of one. */
export function noticesFor(before: Workflow | null, after: Workflow, events: WorkflowEvent[]): Notice[][] {
  const actorIds = events.map(({ actor }) => actor?.userId);
  const tasked = newlyAssignedIds(before, after);
  // A task rides on the decision that brought it about, whose remarks say why it came.
  const cause = events.find(({ type }) => type !== 'LINES_DECIDED');

  return events.map((entry) => {
    const types = new Map<string, NotificationType>(entry.informIds.map((userId) => [userId, entry.type]));
    if (entry === cause) for (const userId of tasked) types.set(userId, 'TASK_ASSIGNED');
    const unseenDraft = after.isPrivate && entry.type !== 'SUMMARY_SHARED';
    return unseenDraft
      ? []
      : [...types]
          .filter(([userId]) => !actorIds.includes(userId))
          .map(([userId, type]) => ({ userId, type }));
  });
}
