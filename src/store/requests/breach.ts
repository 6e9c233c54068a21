import type { Document } from 'mongodb';

/** Workflows and claims both hold the current level's deadline as `dueAt`. */
export const breachFilter = ({ breached, now }: { breached: boolean; now: Date }): Document => ({
  dueAt: breached ? { $lte: now } : { $not: { $lte: now } },
});
