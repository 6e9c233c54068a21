// Months and other periods, and what each is compared with. A day is text, such as 2026-12-21.

/** An end that is left out is open. */
export interface Days {
  from?: string;
  to?: string;
}
type Bounded = Required<Days>;

export const PERIODS = {
  month: 'This month',
  lastMonth: 'Last month',
  quarter: 'This quarter',
  year: 'Financial year',
  all: 'All time',
} as const;

const DAY_MS = 86_400_000;

/** False for whatever else an address may hold. The service then says what is wrong with it. */
export const isDay = (text?: string): text is string =>
  text !== undefined && /^[12]\d{3}-\d\d-\d\d$/.test(text) && !Number.isNaN(Date.parse(text));

export const isBounded = (days: Days): days is Bounded =>
  isDay(days.from) && isDay(days.to) && days.from <= days.to;

const addDays = (day: string, days: number): string =>
  new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);

/** Numbers the months from the year 0, so that they can be added and subtracted. */
const monthNumber = (dayOrMonth: string): number =>
  12 * Number(dayOrMonth.slice(0, 4)) + Number(dayOrMonth.slice(5, 7)) - 1;

const monthAt = (number: number): string =>
  `${Math.floor(number / 12)}-${String((number % 12) + 1).padStart(2, '0')}`;

const wholeMonths = (first: number, count: number): Bounded => ({
  from: `${monthAt(first)}-01`,
  to: addDays(`${monthAt(first + count)}-01`, -1),
});

export const daysOfMonth = (month: string): Bounded => wholeMonths(monthNumber(month), 1);

export const isEndOfMonth = (day: string): boolean => addDays(day, 1).endsWith('-01');

export const endOfMonthBefore = (day: string): string => addDays(`${day.slice(0, 7)}-01`, -1);

export const monthsIn = ({ from, to }: Bounded): string[] =>
  Array.from({ length: monthNumber(to) - monthNumber(from) + 1 }, (_month, step) =>
    monthAt(monthNumber(from) + step),
  );

/** Gives the quarter or the year that holds a day, where years begin in this month. */
function around(day: string, months: 3 | 12, yearStartMonth: number): Bounded {
  const number = monthNumber(day);
  return wholeMonths(number - ((number - yearStartMonth + 1) % months), months);
}

/** Takes a key such as 2026-27. */
export const daysOfYear = (key: string, yearStartMonth: number): Bounded =>
  wholeMonths(12 * Number(key.slice(0, 4)) + yearStartMonth - 1, 12);

export function daysOfPeriod(period: string, today: string, yearStartMonth: number): Days {
  if (period === 'all') return {};
  if (period === 'month') return wholeMonths(monthNumber(today), 1);
  if (period === 'lastMonth') return wholeMonths(monthNumber(today) - 1, 1);
  return around(today, period === 'quarter' ? 3 : 12, yearStartMonth);
}

const MOVING_PERIODS = [
  ['month', 'MONTH_TO_DATE'],
  ['lastMonth', 'LAST_MONTH'],
  ['quarter', 'QUARTER_TO_DATE'],
  ['year', 'YEAR_TO_DATE'],
] as const;

/** If these are the days of one of the dashboard's periods, this gives the period with which a report follows it. */
export const movingPeriodOf = (
  { from, to }: Days,
  today: string,
  yearStartMonth: number,
): (typeof MOVING_PERIODS)[number][1] | null =>
  MOVING_PERIODS.find(([period]) => {
    const days = daysOfPeriod(period, today, yearStartMonth);
    return days.from === from && days.to === to;
  })?.[1] ?? null;

/** The last day of a month stays the last, and a day that the earlier month lacks becomes it. */
export function monthsEarlier(day: string, months: number): string {
  const { to: last } = wholeMonths(monthNumber(day) - months, 1);
  const same = last.slice(0, 8) + day.slice(8);
  return day === daysOfMonth(day).to || same > last ? last : same;
}

/**
 * Gives the period before, or null if this one is open. Whole months are set against as many whole months, and other
 * days against as many days. If the period is not over, the earlier one ends at the same point, to be fair to it.
 */
export function periodBefore(days: Days, today: string): Bounded | null {
  if (!isBounded(days)) return null;
  const { from, to } = days;
  const reached = from <= today && today < to ? today : to;
  const isWhole = from.endsWith('-01') && to === daysOfMonth(to).to;
  const length = (Date.parse(to) - Date.parse(from)) / DAY_MS + 1;
  const earlier = (day: string): string =>
    isWhole ? monthsEarlier(day, monthsIn(days).length) : addDays(day, -length);
  // The service knows no day before 1970.
  return earlier(from) < '1970' ? null : { from: earlier(from), to: earlier(reached) };
}

/** A few months show no trend, so they are shown within their financial year. */
export const daysOfTrend = (days: Days, yearStartMonth: number): Days =>
  isBounded(days) && monthsIn(days).length <= 3
    ? { from: around(days.from, 12, yearStartMonth).from, to: around(days.to, 12, yearStartMonth).to }
    : days;

export const overlapOf = (days: Bounded, { from = '', to = '~' }: Days): Bounded => ({
  from: from > days.from ? from : days.from,
  to: to < days.to ? to : days.to,
});
