// Turns plain choices into a cron and back, so that nobody has to type or read one.

export const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

export interface Schedule {
  /** `OTHER` stands for a cron that was given through the API, and that these choices cannot express. */
  every: 'DAY' | 'WEEKDAY' | 'WEEK' | 'MONTH' | 'OTHER';
  /** From 0 for Sunday. */
  weekday: string;
  /** From 1 to 28, which every month has, or `L` for the last. */
  monthDay: string;
  time: string;
}

export const MONDAY_MORNING: Schedule = { every: 'WEEK', weekday: '1', monthDay: '1', time: '08:00' };

export function cronOf({ every, weekday, monthDay, time }: Schedule): string {
  const [hour, minute] = time.split(':').map(Number);
  const weekdays = every === 'WEEKDAY' ? '1-5' : every === 'WEEK' ? weekday : '*';
  return [minute, hour, every === 'MONTH' ? monthDay : '*', '*', weekdays].join(' ');
}

export function scheduleOf(cron: string): Schedule {
  const [, minute, hour, monthDay, weekday] =
    /^(\d+) (\d+) (\*|[1-9]|1\d|2[0-8]|L) \* (\*|[0-6]|1-5)$/.exec(cron) ?? [];
  if (!minute || !hour || !monthDay || !weekday || (monthDay !== '*' && weekday !== '*'))
    return { ...MONDAY_MORNING, every: 'OTHER' };
  const timed = { ...MONDAY_MORNING, time: `${hour.padStart(2, '0')}:${minute.padStart(2, '0')}` };
  if (monthDay !== '*') return { ...timed, every: 'MONTH', monthDay };
  if (weekday === '*') return { ...timed, every: 'DAY' };
  return weekday === '1-5' ? { ...timed, every: 'WEEKDAY' } : { ...timed, every: 'WEEK', weekday };
}

export function describeCron(cron: string): string {
  const { every, weekday, monthDay, time } = scheduleOf(cron);
  return {
    DAY: `Every day at ${time}`,
    WEEKDAY: `Monday to Friday at ${time}`,
    WEEK: `Every ${WEEKDAYS[Number(weekday)] ?? ''} at ${time}`,
    MONTH: `${monthDay === 'L' ? 'The last day' : `Day ${monthDay}`} of each month at ${time}`,
    OTHER: `By the cron ${cron}`,
  }[every];
}
