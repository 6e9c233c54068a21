import { DateTime } from 'luxon';
import type { ReportPeriod } from '../../../models/vocabulary.ts';
import { addDays, financialYearAround, monthOf, type Day, type DayRange } from '../calendar/days.ts';

/** Gives the days that a period stands for on a given day. A week runs from Monday to Sunday. */
export function daysOfPeriod(period: ReportPeriod, day: Day, yearStartMonth: number): Required<DayRange> {
  switch (period) {
    case 'LAST_WEEK': {
      const sunday = addDays(day, -DateTime.fromISO(day, { zone: 'utc' }).weekday);
      return { from: addDays(sunday, -6), to: sunday };
    }
    case 'LAST_MONTH': {
      const lastDay = addDays(`${monthOf(day)}-01`, -1);
      return { from: `${monthOf(lastDay)}-01`, to: lastDay };
    }
    case 'MONTH_TO_DATE':
      return { from: `${monthOf(day)}-01`, to: day };
    case 'QUARTER_TO_DATE': {
      const date = DateTime.fromISO(day, { zone: 'utc' });
      const first = date.minus({ months: (date.month - yearStartMonth + 12) % 3 });
      return { from: first.toFormat('yyyy-MM-01'), to: day };
    }
    case 'YEAR_TO_DATE':
      return { from: financialYearAround(day, yearStartMonth).from, to: day };
  }
}
