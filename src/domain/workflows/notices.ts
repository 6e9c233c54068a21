import type { NotificationType, StepAction } from '../../../models/vocabulary.ts';
import type { WorkflowEvent } from './event.ts';
import { taskOf, type Task } from './separation.ts';
import { currentLevelOf, pendingWithIds, type Workflow } from './workflow.ts';

export interface Notice {
  userId: string;
  type: NotificationType;
}

/** Says that an event gives these approvers their task, or reminds them of it. */
export interface Announcement {
  task: Task;
  recipientIds: string[];
  /** What the task asks for. An entry from before data format 5 lacks it. */
  stepAction?: StepAction;
}

export const isAlert = ({ type }: Pick<WorkflowEvent, 'type'>): boolean =>
  type === 'TAT_REMINDER' || type === 'TAT_BREACHED';

function newlyAssignedIds(before: Workflow | null, after: Workflow): string[] {
  const earlier = before && currentLevelOf(before);
  const current = currentLevelOf(after);
  const isSameTask = before && earlier?.levelId === current?.levelId && earlier?.round === current?.round;
  const alreadyAssignedIds = isSameTask ? pendingWithIds(before) : [];
  return pendingWithIds(after).filter((userId) => !alreadyAssignedIds.includes(userId));
}

/** Says whom each of a command's events notifies. Nobody is notified of their own action, or twice of one event. */
export function noticesFor(
  before: Workflow | null,
  after: Workflow,
  events: WorkflowEvent[],
): { notices: Notice[]; announcement?: Announcement }[] {
  const actorIds = events.map(({ actor }) => actor?.userId);
  const task = taskOf(after);
  const stepAction = currentLevelOf(after)?.stepAction;
  const assignedIds = newlyAssignedIds(before, after);
  // A new task is announced with the decision that caused it, because that decision's remarks explain the task.
  const cause = events.find(({ type }) => type !== 'LINES_DECIDED');

  return events.map((entry) => {
    if (after.isPrivate && entry.type !== 'SUMMARY_SHARED') return { notices: [] };
    const types = new Map<string, NotificationType>(entry.informIds.map((userId) => [userId, entry.type]));
    const newIds = entry === cause ? assignedIds : [];
    for (const userId of newIds) if (!task?.barredIds.includes(userId)) types.set(userId, 'TASK_ASSIGNED');
    const notices = [...types]
      .filter(([userId]) => !actorIds.includes(userId))
      .map(([userId, type]) => ({ userId, type }));
    const recipientIds = isAlert(entry) ? pendingWithIds(after) : newIds;
    return task && recipientIds.length > 0
      ? { notices, announcement: { task, recipientIds, stepAction } }
      : { notices };
  });
}
