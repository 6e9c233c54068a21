import { formatDay } from '../../domain/calendar/days.ts';
import { underTiers } from '../../domain/earnings/earnings.ts';
import { grantWarnings } from '../../domain/earnings/grants.ts';
import { formatPaise } from '../../domain/money.ts';
import type { Programme } from '../../domain/programmes/programme.ts';
import { refuseIfInvalid, type FieldError } from '../../domain/refusal.ts';
import type { Tx } from '../../store/database/db.ts';
import { earningsIn } from '../../store/earnings/earnings.ts';
import { daysOfPurchases } from '../../store/earnings/purchases.ts';
import { today, type AppContext } from '../context.ts';
import { effectsOf, type DealerEffect } from './effects.ts';
import { planGrants, withBudget, type GrantPlan } from './grants.ts';

interface Recalculation extends GrantPlan {
  /** How many dealers earn what they did. */
  unchanged: number;
  warnings: string[];
}

export const previewOfRecalculation = (
  recalculation: Recalculation | null,
): { changed: number; unchanged: number; changes: DealerEffect[] } => ({
  changed: recalculation?.changes.length ?? 0,
  unchanged: recalculation?.unchanged ?? 0,
  changes: effectsOf(recalculation?.changes ?? []).changes,
});

/**
 * Plans what the new version of a programme does to its earnings, and refuses one that would leave purchases behind.
 * Gives null if the programme had no tiers, and so has no purchases.
 */
export async function planRecalculation(
  context: AppContext,
  before: Programme,
  after: Programme,
  session: Tx,
): Promise<Recalculation | null> {
  const { db } = context;
  if (before.tiers.length === 0) return null;
  const all = await earningsIn(db, before.programmeCode, session);
  const days = await daysOfPurchases(db, before.programmeCode, session);
  const errors: FieldError[] = [];
  const error = (path: string, message: string): number => errors.push({ path, message });
  if (all.length > 0 && after.tiers.length === 0)
    error('accrual', 'needs a tier, because dealers have purchases in this programme');
  if (all.length > 0 && after.budgetCode !== before.budgetCode)
    error('budgetCode', `must stay ${before.budgetCode}, because dealers have earned from it`);
  if (days && after.from > days.from)
    error('from', `must not be after the first purchase, of ${formatDay(days.from)}`);
  if (days && after.to < days.to)
    error('to', `must not be before the last purchase, of ${formatDay(days.to)}`);
  refuseIfInvalid(errors);

  const earned = all
    .map((earnings) => ({ before: earnings, after: underTiers(earnings, after.tiers) }))
    .filter((change) => change.after.earnedPaise !== change.before.earnedPaise);
  const plan = await planGrants(context, await withBudget(db, before, session), earned, session);
  const warnings = grantWarnings(plan.parent, plan.changes, today(context));
  const rise = effectsOf(plan.changes).earnedPaise;
  if (rise !== 0)
    warnings.unshift(
      `The tiers apply to all purchases so far, so earnings ${rise > 0 ? 'rise' : 'fall'} by ${formatPaise(Math.abs(rise))} in all.`,
    );
  return { ...plan, unchanged: all.length - earned.length, warnings };
}
