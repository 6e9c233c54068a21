import { inTransaction } from '../../store/db.ts';
import { deleteMarks, hasMarks, markEverything, nextMarks, SOURCES } from '../../store/kpis/marks.ts';
import { writeSetting } from '../../store/settings.ts';
import type { AppContext } from '../context.ts';
import { recompute } from './recompute.ts';

export const hasStaleKpis = ({ db }: AppContext): Promise<boolean> => hasMarks(db);

/**
 * Handles some marks in one transaction, so readers see the figures from before or after it and never a mix.
 * Gives false if no mark of that kind was ready.
 */
export const refreshKpis = (context: AppContext, kind: 'live' | 'bulk'): Promise<boolean> =>
  inTransaction(context.db, async (session) => {
    const marks = await nextMarks(context.db, kind, session);
    if (marks.length === 0) return false;
    // Every refresh writes this first. Two refreshes then conflict, so the older cannot overwrite the newer
    // one's figures.
    await writeSetting(context.db, 'kpiComputedAt', context.now(), session);
    for (const source of SOURCES)
      await recompute(
        context,
        source,
        marks.filter((mark) => mark.source === source),
        session,
      );
    await deleteMarks(context.db, marks, session);
    return true;
  });

export const rebuildKpis = ({ db, config }: AppContext): Promise<void> =>
  inTransaction(db, (session) => markEverything(db, config.TIME_ZONE, session));
