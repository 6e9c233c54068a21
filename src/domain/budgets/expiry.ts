import { addDays, formatDay, type Day } from '../calendar/days.ts';
import { formatPaise, type Paise } from '../money.ts';
import { availablePaise, isOpenOn, type Budget } from './budget.ts';

/** Dealers and fund managers are reminded this many days before the last day. */
const REMINDER_DAYS = [30, 7];

type ExpiryFields = Pick<Budget, 'expiresOn' | 'effectiveExpiresOn' | 'expiryCheckOn'>;

/**
 * Gives the days on which a worker must send a reminder or close the budget. A budget that only inherits its expiry
 * has no closing day of its own, because closing the budget above it closes it too. For the same reason the fund
 * managers hear only of the budget above.
 */
function checkDays({
  dealer,
  expiresOn,
  effectiveExpiresOn,
}: Pick<Budget, 'dealer' | 'expiresOn' | 'effectiveExpiresOn'>): Day[] {
  if (effectiveExpiresOn === null) return [];
  const reminders = REMINDER_DAYS.map((days) => addDays(effectiveExpiresOn, -days));
  if (expiresOn === effectiveExpiresOn) return [...reminders, addDays(effectiveExpiresOn, 1)];
  return dealer ? reminders : [];
}

/** A budget expires on its own day or on its parent's, whichever is earlier. This also restarts its reminders. */
export function expiryOf(
  { dealer, expiresOn }: Pick<Budget, 'dealer' | 'expiresOn'>,
  parent: Budget | null,
): ExpiryFields {
  const [effectiveExpiresOn = null] = [expiresOn, parent?.effectiveExpiresOn ?? null]
    .filter((day) => day !== null)
    .sort();
  const [expiryCheckOn = null] = checkDays({ dealer, expiresOn, effectiveExpiresOn });
  return { expiresOn, effectiveExpiresOn, expiryCheckOn };
}

export const isDueToClose = ({ isClosed, expiresOn }: Budget, today: Day): boolean =>
  !isClosed && expiresOn !== null && expiresOn < today;

/** Gives the next day on which a worker must act. Missed days are passed over, so late reminders do not pile up. */
export const nextCheckOn = (budget: Budget, today: Day): Day | null =>
  checkDays(budget).find((day) => day > today) ?? null;

/** Gives the reminder for the dealer, or null if the allocation is used up or has already expired. */
export function expiryReminder(budget: Budget, today: Day): string | null {
  const available = availablePaise(budget);
  if (available === 0 || !isOpenOn(budget, today)) return null;
  return `${formatPaise(available)} of your allocation expires after ${formatDay(budget.effectiveExpiresOn ?? today)}. A proposal must be approved by then to use it.`;
}

/** Gives the reminder for the fund managers, or null if nothing is at stake. `unusedBelow` sums all budgets below. */
export function unusedReminder(budget: Budget, unusedBelow: Paise, today: Day): string | null {
  const { parentCode, effectiveExpiresOn } = budget;
  const unused = availablePaise(budget) + unusedBelow;
  if (unused === 0 || !isOpenOn(budget, today)) return null;
  const fate = parentCode === null ? 'lapses' : 'goes back to the budget above it';
  const advice =
    unusedBelow > 0
      ? 'To let dealers keep a share, carry it forward by then.'
      : 'Move it by then, or put the expiry off.';
  return `${formatPaise(unused)} of this budget is unused, and ${fate} after ${formatDay(effectiveExpiresOn ?? today)}. ${advice}`;
}
