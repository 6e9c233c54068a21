import { inTransaction } from '../../store/database/db.ts';
import {
  deleteMarks,
  markedPartitions,
  markEverything,
  nextMarks,
  type KpiPartition,
} from '../../store/kpis/marks.ts';
import type { AppContext } from '../context.ts';
import { recompute } from './recompute.ts';

export type { KpiPartition };

export const stalePartitions = ({ db }: AppContext): Promise<KpiPartition[]> => markedPartitions(db);

/** Handles some marks in one transaction, so readers see a month's figures from before or after it and never a mix. */
export const refreshKpis = (context: AppContext, partition: KpiPartition): Promise<void> =>
  inTransaction(context.db, async (session) => {
    const marks = await nextMarks(context.db, partition, session);
    if (marks.length === 0) return;
    await recompute(context, partition.source, marks, session);
    await deleteMarks(context.db, marks, session);
  });

export const rebuildKpis = ({ db, config }: AppContext): Promise<void> =>
  inTransaction(db, (session) => markEverything(db, config.TIME_ZONE, session, true));
