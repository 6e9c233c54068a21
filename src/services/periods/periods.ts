import { formatDay, type Day, type DayRange } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import { signatureOf } from '../../domain/people/user.ts';
import { closePeriod, reopenPeriod, type PeriodChange } from '../../domain/periods/period.ts';
import { BULK_TIMEOUT_MS, type Tx } from '../../store/database/db.ts';
import { setGates } from '../../store/periods/gates.ts';
import { endsOfCloses, latestChange, latestChanges, saveChange } from '../../store/periods/history.ts';
import { findOpenRuns, type OpenRun } from '../../store/periods/open-runs.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, today, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { totalAccruals, type AccrualTotal } from './accruals.ts';
import { takeStep } from './steps.ts';

export type { OpenRun };

export interface Periods {
  /** The newest comes first. */
  history: PeriodChange[];
}

export const readPeriods = async ({ db }: Call, session?: Tx): Promise<Periods> => ({
  history: await latestChanges(db, LIMITS.listedPeriodChanges, session),
});

function auditPeriodChange(call: Call, change: PeriodChange, session: Tx): Promise<void> {
  const { kind, earlierThrough, through, reason } = change;
  const event = {
    subject: 'PERIOD',
    subjectId: 'periods',
    label: 'The books',
    action: kind === 'CLOSE' ? 'CLOSED' : 'REOPENED',
    before: { closedThrough: earlierThrough },
    after: { closedThrough: through, ...(reason !== null && { reason }) },
  } as const;
  return audit(call, [event], session);
}

/** Takes the first step at once, which is all that a small close needs. The worker takes the others. */
export const close = (call: Call, through: Day): Promise<Periods> =>
  commit(
    call,
    async (session) => {
      const { db } = call;
      // This conflicts with any booking since the transaction began, so it comes first. A refusal takes it back.
      await setGates(db, through, session);
      const latest = await latestChange(db, session);
      assertUnchanged(call, EDITABLE.periods, latest);
      const input = { through, today: today(call), earlierEnds: await endsOfCloses(db, session) };
      const change = closePeriod(latest, input, signatureOf(call.actor, call.now()));
      await auditPeriodChange(call, change, session);
      await takeStep(call, change, session);
      return readPeriods(call, session);
    },
    BULK_TIMEOUT_MS,
  );

export const reopen = (call: Call, input: { through: Day | null; reason: string }): Promise<Periods> =>
  commit(
    call,
    async (session) => {
      const { db } = call;
      await setGates(db, input.through, session);
      const latest = await latestChange(db, session);
      assertUnchanged(call, EDITABLE.periods, latest);
      const change = reopenPeriod(latest, input, signatureOf(call.actor, call.now()));
      if (latest?.progress) await saveChange(db, { ...latest, progress: null }, session);
      await saveChange(db, change, session);
      await auditPeriodChange(call, change, session);
      return readPeriods(call, session);
    },
    BULK_TIMEOUT_MS,
  );

/** What someone who closes through a day should know first. */
export interface OpenItems {
  through: Day;
  unreported: OpenRun[];
  drafts: OpenRun[];
  notInvoiced: AccrualTotal;
}

export async function readOpenItems(call: Call, through: Day): Promise<OpenItems> {
  const [runs, notInvoiced] = await Promise.all([
    findOpenRuns(call.db, through),
    totalAccruals(call, through),
  ]);
  const isDraft = ({ status }: OpenRun): boolean => status === 'PREPARING' || status === 'DRAFT';
  return {
    through,
    unreported: runs.filter((run) => !isDraft(run)),
    drafts: runs.filter(isDraft),
    notInvoiced,
  };
}

/** Warns whoever exports the journal of days whose accruals are only partly booked. */
export async function unfinishedCloseWarnings({ db }: Call, { to }: DayRange): Promise<string[]> {
  const { progress, through } = (await latestChange(db)) ?? {};
  return progress && through && (to === undefined || to >= progress.day)
    ? [
        `The close through ${formatDay(through)} is still booking its accruals, so this journal may lack some. Export it again afterwards.`,
      ]
    : [];
}
