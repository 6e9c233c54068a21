import type { FormKind } from '../../../models/vocabulary.ts';
import { addDays, formatDay, type Day } from '../calendar/days.ts';
import type { Line } from '../forms/form.ts';
import { percentOf, type Paise } from '../money.ts';
import { invalid, refuse, type FieldError } from '../refusal.ts';
import { foldCase } from '../text.ts';
import type { ActivityRule, Programme } from './programme.ts';

/** A programme's rules for one claim. They are copied when it is opened, so a later change does not reach it. */
export interface ClaimRules
  extends
    Omit<ActivityRule, 'activityType'>,
    Pick<Programme, 'name' | 'to' | 'categories' | 'claimWithinDays'> {
  /** When expenses were first submitted. Being sent back does not make a claim late. */
  firstReportedAt: Date | null;
}

/** Gives the activity in the programme's own spelling, and the rules for a claim of it. */
export function rulesFor(
  programme: Programme,
  wanted: string,
  activityDate: Day | null,
): { activityType: string; rules: ClaimRules } {
  const { name, from, to, activities, categories, claimWithinDays } = programme;
  const { activityType, ...activityRule } =
    activities.find((activity) => foldCase(activity.activityType) === foldCase(wanted)) ??
    refuse(
      invalid(
        'activityType',
        `must be one of ${activities.map((activity) => activity.activityType).join(', ')}`,
        'PROGRAMME_RULE',
      ),
    );
  if (activityDate !== null && (activityDate < from || activityDate > to))
    refuse(invalid('activityDate', `must be from ${formatDay(from)} to ${formatDay(to)}`, 'PROGRAMME_RULE'));
  return {
    activityType,
    rules: { name, to, ...activityRule, categories, claimWithinDays, firstReportedAt: null },
  };
}

/**
 * Gives the part of a cost that the company pays. A share is rounded half up, and is at most the cap. A fixed amount
 * is at most the cost.
 */
export function fundedPaise(rules: ClaimRules | null, cost: Paise): Paise {
  if (!rules) return cost;
  const { sharePercent, fixedAmountPaise = 0, capPaise } = rules;
  if (sharePercent === null) return Math.min(fixedAmountPaise, cost);
  return Math.min(percentOf(cost, sharePercent), capPaise ?? cost);
}

/**
 * Names each line that breaks one of the programme's rules. A line without a category passes the check on
 * categories, because a proposal need not give one. Expenses always have one.
 */
export function lineErrors(
  { categories, needsReceipts }: ClaimRules,
  kind: FormKind,
  lines: Line[],
  path: string,
): FieldError[] {
  const allowed = categories?.map(foldCase);
  return lines.flatMap(({ description, category, attachmentId }, position) => {
    const errors: FieldError[] = [];
    if (category !== null && allowed?.includes(foldCase(category)) === false)
      errors.push({
        path: `${path}.${position}.category`,
        message: `"${description}" is in ${category}, and the programme pays only for ${categories?.join(', ') ?? ''}`,
      });
    if (kind === 'COMPLETION' && needsReceipts && attachmentId === null)
      errors.push({
        path: `${path}.${position}.attachmentId`,
        message: `"${description}" needs a receipt under the programme`,
      });
    return errors;
  });
}

/**
 * Gives the last day for reporting an expense. `claimWithinDays` counts from the activity's date, or failing that
 * from the expense's date, or failing that from the programme's last day.
 */
export const claimDeadline = (
  { claimWithinDays, to }: ClaimRules,
  activityDate: Day | null,
  expenseDate: Day | null,
): Day | null =>
  claimWithinDays === null ? null : addDays(activityDate ?? expenseDate ?? to, claimWithinDays);
