import type { Day } from '../calendar/days.ts';

/**
 * Gives the day on which a document of this date enters the books. The journal and the registers go by that day.
 * Every day is open for booking, so it is the document's own date.
 */
export const bookingDayOf = (date: Day): Day => date;
