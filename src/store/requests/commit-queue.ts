// Decides which waiting commands commit together. Within a process, one transaction at a time charges a budget.
// Two would undo each other's attempts, and on a busy server that waste would feed on itself.
import type { CommitItem } from './save-commands.ts';

export interface QueuedItem extends CommitItem {
  /** The end of its time limit, which began when it joined the queue. */
  endsAt: number;
  /** How often it has come back to the queue after a conflict. */
  conflicts: number;
  resolve: () => void;
  reject: (error: unknown) => void;
}

export interface CommitQueue {
  waiting: QueuedItem[];
  /** The budgets that a transaction of this process is charging. */
  heldBudgets: Set<string>;
  isDraining: boolean;
}

const GROUP_SIZE = 32;
export const MANY_CONFLICTS = 4;
const LITTLE_TIME_MS = 1_500;

/**
 * A command whose budget has kept it waiting goes on only with others on that budget. So it neither holds up a
 * mixed group again, nor cuts one short with its own time limit.
 */
export const isDelayed = ({ charge, conflicts, endsAt }: QueuedItem, now: number): boolean =>
  charge !== undefined && (conflicts >= MANY_CONFLICTS || endsAt - now < LITTLE_TIME_MS);

/** Takes the next group out of the queue. It is empty if every waiting command needs a budget that is held. */
export function takeGroup(queue: CommitQueue, now: number): QueuedItem[] {
  const free = queue.waiting.filter(({ charge }) => !charge || !queue.heldBudgets.has(charge.budgetCode));
  const [first] = free;
  const group = (
    first && isDelayed(first, now)
      ? free.filter(({ charge }) => charge?.budgetCode === first.charge?.budgetCode)
      : free.filter((item) => !isDelayed(item, now))
  ).slice(0, GROUP_SIZE);
  queue.waiting = queue.waiting.filter((item) => !group.includes(item));
  return group;
}
