import { CronExpressionParser, type CronExpression } from 'cron-parser';
import { LIMITS } from '../limits.ts';
import { invalid, messageOf, type Refusal } from '../refusal.ts';

// Without a seed, an `H` in the cron would stand for another value each time that it is read.
const timesFrom = (cron: string, instant: Date, zone: string): CronExpression =>
  CronExpressionParser.parse(cron, { currentDate: instant, tz: zone, hashSeed: cron });

export const nextTimeAfter = (cron: string, instant: Date, zone: string): Date =>
  timesFrom(cron, instant, zone).next().toDate();

/** Gives the last time of the schedule that is not after `instant`. */
export const lastTimeUpTo = (cron: string, instant: Date, zone: string): Date =>
  timesFrom(cron, new Date(instant.getTime() + 1), zone)
    .prev()
    .toDate();

const badCron = (fault: string): Refusal =>
  invalid(
    'cron',
    `${fault}. Give the minute, hour, day, month and weekday, such as "0 8 * * 1" for Mondays at 08:00`,
    'INVALID_CRON',
  );

export function checkCron(cron: string, now: Date, zone: string): Refusal | null {
  // The parser would fill in missing fields from the left, and so read "0 8 *" as something quite else.
  if (!cron.startsWith('@') && cron.split(/\s+/).length < 5) return badCron('has too few fields');
  try {
    const times = timesFrom(cron, now, zone);
    const { second, minute } = times.fields;
    if (second.values.length * minute.values.length > LIMITS.reportTimesInHour)
      return invalid(
        'cron',
        'is too frequent. A report is sent at most once an hour, so name a single minute',
        'SCHEDULE_TOO_FREQUENT',
      );
    // This throws for a day that never comes.
    times.next();
    return null;
  } catch (error) {
    return badCron(`is not a schedule that can be kept (${messageOf(error)})`);
  }
}
