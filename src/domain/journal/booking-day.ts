import { addDays, formatDay, monthOf, type Day } from '../calendar/days.ts';

/**
 * Gives the day on which a document of this date enters the books: its own date, or the first open day if that date is
 * closed. The journal and the registers go by that day.
 */
export const bookingDayOf = (date: Day, closedThrough: Day | null): Day =>
  closedThrough && date <= closedThrough ? addDays(closedThrough, 1) : date;

/** A month that has ended has been reported. So what undoes or corrects an entry in it is booked today. */
export const dayOfCorrection = (day: Day, today: Day): Day => (monthOf(day) < monthOf(today) ? today : day);

/** Tells whoever records something that it is not booked on its own date. `what` is worded to stand before "is booked". */
export const lateBookingWarnings = (what: string, date: Day, bookedOn: Day): string[] =>
  bookedOn === date
    ? []
    : [`The books are closed for ${formatDay(date)}, so ${what} is booked on ${formatDay(bookedOn)}.`];
