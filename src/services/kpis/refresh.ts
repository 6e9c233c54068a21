import { daysOf, monthOf, type Day, type Month } from '../../domain/calendar/days.ts';
import { CUBES, type Source } from '../../domain/kpi/cubes.ts';
import { addUp } from '../../domain/kpi/tally.ts';
import { unique } from '../../domain/text.ts';
import { inTransaction, type Tx } from '../../store/db.ts';
import { deleteMarks, hasMarks, markEverything, nextMarks, SOURCES } from '../../store/kpis/marks.ts';
import { readRollups, replaceRollups, type Rollup } from '../../store/kpis/rollups.ts';
import { tallyDay } from '../../store/kpis/sources.ts';
import { writeSetting } from '../../store/settings.ts';
import type { Context } from '../context.ts';

export const daysRange = (month: Month): { grain: 'day'; first: Day; last: Day } => ({
  grain: 'day',
  first: `${month}-01`,
  last: daysOf(month).at(-1) ?? '',
});

/** Days are counted again from the source, and their months added up again from the days. */
async function recompute({ db, config }: Context, source: Source, days: Day[], session: Tx): Promise<void> {
  for (const month of unique(days.map(monthOf))) {
    const ofDays: Rollup[] = [];
    for (const day of days.filter((candidate) => monthOf(candidate) === month)) {
      const tallies = await tallyDay(db, source, day, config.TIME_ZONE, session);
      ofDays.push(
        ...CUBES[source].map((cube) => ({
          cube,
          period: day,
          tally: tallies.get(cube) ?? new Map<string, number[]>(),
        })),
      );
    }
    await replaceRollups(db, ofDays, session);
    const ofMonth: Rollup[] = [];
    for (const cube of CUBES[source])
      ofMonth.push({
        cube,
        period: month,
        tally: addUp(await readRollups(db, cube, [daysRange(month)], session)),
      });
    await replaceRollups(db, ofMonth, session);
  }
}

export const hasStaleKpis = ({ db }: Context): Promise<boolean> => hasMarks(db);

/**
 * Works off some marks in one transaction, so readers see the figures from before or after, never between.
 * False if none of that kind was ready.
 */
export const refreshKpis = (context: Context, kind: 'live' | 'bulk'): Promise<boolean> =>
  inTransaction(context.db, async (session) => {
    const marks = await nextMarks(context.db, kind, session);
    if (marks.length === 0) return false;
    // Every refresh writes this first, so an older snapshot can never overwrite a newer one's figures.
    await writeSetting(context.db, 'kpiComputedAt', context.now(), session);
    for (const source of SOURCES)
      await recompute(
        context,
        source,
        unique(marks.flatMap((mark) => (mark.source === source ? mark.days : []))),
        session,
      );
    await deleteMarks(context.db, marks, session);
    return true;
  });

export const rebuildKpis = ({ db, config }: Context): Promise<void> =>
  inTransaction(db, (session) => markEverything(db, config.TIME_ZONE, session));
