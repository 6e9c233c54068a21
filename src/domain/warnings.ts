import { LIMITS } from './limits.ts';

/** How many of a long list's things a message names. */
export const NAMED = 5;

/** Names the first few of many things, as in "A, B, C, D, E and 12 more". `count` may be more than are given. */
export function firstFew(names: (string | number)[], count = names.length): string {
  const more = count > NAMED ? ` and ${(count - NAMED).toLocaleString('en')} more` : '';
  return names.slice(0, NAMED).join(', ') + more;
}

/** Puts the rows that a warning is about in front of it. */
export const aboutRows = (rows: number[], warning: string, count = rows.length): string =>
  `Row${count > 1 ? 's' : ''} ${firstFew(rows, count)}: ${warning}`;

/** Cuts a list of warnings to its limit, and then says how many were left out. */
export function firstWarnings(warnings: string[], limit: number = LIMITS.reportedWarnings): string[] {
  const unlisted = warnings.length - limit;
  return unlisted > 1
    ? [...warnings.slice(0, -unlisted), `${unlisted} further warnings are not listed.`]
    : warnings;
}
