import type { ChildProcess } from 'node:child_process';
import { setPriority } from 'node:os';

/** On busy cores this leaves a process about a third of an ordinary one's time. The lowest would all but stop it. */
const NICENESS = 5;

/** Makes a child process give way to the service, which people are waiting for. */
export function lowerPriority({ pid }: ChildProcess): void {
  if (pid !== undefined) setPriority(pid, NICENESS);
}
