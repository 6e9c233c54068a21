import type { Priority } from '../../../models/vocabulary.ts';
import { endOfDay, HOUR_MS } from '../calendar/days.ts';
import { afterWorkingMs, workingMsBetween, type Calendar } from '../calendar/working-time.ts';
import type { Level, LevelClock } from './workflow.ts';

/** The shares of a level's time at which an alert goes out: two reminders, and then the breach of its deadline. */
export const ALERT_PERCENTS = [50, 75, 100];

export interface Timing {
  now: Date;
  calendar: Calendar;
  priority: Priority;
}

export function usedMs(clock: LevelClock, { now, calendar, priority }: Timing): number {
  const { runningSince } = clock;
  if (!runningSince || now < runningSince) return clock.usedMs;
  const running =
    priority === 'EXPRESS'
      ? now.getTime() - runningSince.getTime()
      : workingMsBetween(calendar, runningSince, now);
  return clock.usedMs + running;
}

/** Gives the instant at which a running clock will have used `percent` of the level's time. */
function instantAtPercent(
  percent: number,
  level: Level,
  clock: LevelClock,
  { now, calendar, priority }: Timing,
): Date {
  const from = clock.runningSince ?? now;
  const leftMs = Math.max(0, Math.round((level.tatHours * HOUR_MS * percent) / 100) - clock.usedMs);
  return priority === 'EXPRESS' ? new Date(from.getTime() + leftMs) : afterWorkingMs(calendar, from, leftMs);
}

export function withNextAlert(level: Level, clock: LevelClock, timing: Timing): LevelClock {
  const percent = ALERT_PERCENTS[clock.alertsSent];
  if (percent === undefined) return { ...clock, nextAlertAt: null };
  // The breach goes by the deadline that was promised, even if the calendar was edited since.
  const byCalendar = instantAtPercent(percent, level, clock, timing);
  const byDeadline = clock.dueAt && (percent === 100 || clock.dueAt < byCalendar);
  return { ...clock, nextAlertAt: byDeadline ? clock.dueAt : byCalendar };
}

function runsFrom({ clockWaitsFor }: Level, { now, calendar }: Timing): Date {
  const earliest = clockWaitsFor ? endOfDay(clockWaitsFor, calendar.timeZone) : now;
  return earliest > now ? earliest : now;
}

/** Starts the level's clock, or restarts it after a pause. */
export function runClock(level: Level, timing: Timing): Level {
  const fresh = { startedAt: timing.now, usedMs: 0, dueAt: null, alertsSent: 0, nextAlertAt: null };
  const clock: LevelClock = { ...(level.clock ?? fresh), runningSince: runsFrom(level, timing) };
  const dueAt = clock.dueAt ?? instantAtPercent(100, level, clock, timing);
  return { ...level, clock: withNextAlert(level, { ...clock, dueAt }, timing) };
}

export function stopClock(level: Level, timing: Timing): Level {
  if (!level.clock) return level;
  return {
    ...level,
    clock: {
      ...level.clock,
      usedMs: usedMs(level.clock, timing),
      runningSince: null,
      stoppedAt: timing.now,
      nextAlertAt: null,
    },
  };
}

/** A paused level has no deadline, unless it has already missed it. */
export function pauseClock(level: Level, timing: Timing): Level {
  const stopped = stopClock(level, timing);
  return stopped.clock && !isOverdue(level, timing.now)
    ? { ...stopped, clock: { ...stopped.clock, dueAt: null } }
    : stopped;
}

export const isOverdue = ({ clock }: Level, now: Date): boolean => !!clock?.dueAt && clock.dueAt <= now;

/**
 * True if the level missed its deadline. This compares instants and not the hours used, because a decision made in
 * the night after a deadline at closing time is late without using more working hours.
 */
export function hasBreached(level: Level, now: Date): boolean {
  const { status, clock, tatHours } = level;
  const asOf = status === 'PENDING' ? now : clock?.stoppedAt;
  return asOf ? isOverdue(level, asOf) : (clock?.usedMs ?? 0) > tatHours * HOUR_MS;
}
