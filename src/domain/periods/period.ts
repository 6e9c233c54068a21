// The books are closed through one day. A close moves that day forward, and a reopening moves it back.
import type { PeriodChangeKind } from '../../../models/vocabulary.ts';
import { formatDay, type Day } from '../calendar/days.ts';
import { unique } from '../lists.ts';
import type { Paise } from '../money.ts';
import type { Signature } from '../people/user.ts';
import { conflict, invalid, refuse } from '../refusal.ts';

/** How far a close has got. It takes its days in order, and each day's claims in the order of their ids. */
export interface CloseProgress {
  day: Day;
  /** Null at the start of a day. */
  lastRequestId: string | null;
}

/** One close or reopening. The newest says how the books stand. */
export interface PeriodChange extends Signature {
  /** Counts from 1, with no gaps. */
  sequence: number;
  kind: PeriodChangeKind;
  /** The last closed day before this change, and after it. Null if no day is closed. */
  earlierThrough: Day | null;
  through: Day | null;
  /** Only a reopening has one. */
  reason: string | null;
  /** The days whose accruals a close books. The last is `through`. */
  accrualDays: Day[];
  /** Null unless a close is still booking its accruals. */
  progress: CloseProgress | null;
  /** Null while a close is under way, and for good if a reopening stopped it. */
  finishedAt: Date | null;
  /** The claims that are accrued on `through`, and their sum. */
  accruals: number;
  accruedPaise: Paise;
}

/** Nothing more can be booked in a period from the instant of its close. But it counts as closed only once its accruals are in. */
export const closedThroughOf = (latest: PeriodChange | null): Day | null =>
  (latest?.progress ? latest.earlierThrough : latest?.through) ?? null;

const following = (
  latest: PeriodChange | null,
  signature: Signature,
): Omit<PeriodChange, 'kind' | 'through'> => ({
  ...signature,
  sequence: (latest?.sequence ?? 0) + 1,
  earlierThrough: latest?.through ?? null,
  reason: null,
  accrualDays: [],
  progress: null,
  finishedAt: null,
  accruals: 0,
  accruedPaise: 0,
});

export interface CloseInput {
  through: Day;
  today: Day;
  /** The last days of all earlier closes. Those that were reopened have accruals which may be out of date. */
  earlierEnds: Day[];
}

export function closePeriod(
  latest: PeriodChange | null,
  { through, today, earlierEnds }: CloseInput,
  signature: Signature,
): PeriodChange {
  if (through >= today)
    refuse(invalid('through', `must be a day that is over, so before ${formatDay(today)}`));
  const closed = latest?.through ?? '';
  if (latest?.progress)
    refuse(
      conflict(
        'CLOSE_UNDER_WAY',
        `The close through ${formatDay(closed)} is still booking its accruals. Try again when it has finished.`,
      ),
    );
  if (through <= closed)
    refuse(conflict('ALREADY_CLOSED', `The books are already closed through ${formatDay(closed)}.`));
  const accrualDays = unique([...earlierEnds.filter((day) => closed < day && day < through), through]).sort();
  return {
    ...following(latest, signature),
    kind: 'CLOSE',
    through,
    accrualDays,
    progress: { day: accrualDays[0] ?? through, lastRequestId: null },
  };
}

/** `through` is the last day that stays closed. A close that is under way is stopped. */
export function reopenPeriod(
  latest: PeriodChange | null,
  { through, reason }: { through: Day | null; reason: string },
  signature: Signature,
): PeriodChange {
  if (!latest?.through) refuse(conflict('NOT_CLOSED', 'No day is closed, so there is nothing to reopen.'));
  if (through !== null && through >= latest.through)
    refuse(
      invalid(
        'through',
        `is the last day that stays closed, so it must be before ${formatDay(latest.through)}`,
      ),
    );
  if (latest.progress && (through ?? '') > (latest.earlierThrough ?? ''))
    refuse(
      conflict(
        'CLOSE_UNDER_WAY',
        `The close through ${formatDay(latest.through)} is still booking its accruals. Wait for it, or reopen all of its days.`,
      ),
    );
  return { ...following(latest, signature), kind: 'REOPEN', through, reason, finishedAt: signature.at };
}

/** Moves a close on to the next of its days, or finishes it. */
export function afterDay(close: PeriodChange, day: Day, now: Date): PeriodChange {
  const next = close.accrualDays.find((each) => each > day);
  return next === undefined
    ? { ...close, progress: null, finishedAt: now }
    : { ...close, progress: { day: next, lastRequestId: null } };
}
