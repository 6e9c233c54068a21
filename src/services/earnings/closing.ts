import type { Budget } from '../../domain/budgets/budget.ts';
import { formatPaise } from '../../domain/money.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { sumEarnings } from '../../store/earnings/earnings.ts';
import { earningProgrammesOn } from '../../store/programmes/programmes.ts';

/** Says what becomes of dealers' earnings when these budgets close. The same words serve a dry run and the real command. */
export async function closedEarningsWarnings(db: Db, budgets: Budget[], session: Tx): Promise<string[]> {
  const codes = budgets
    .filter(({ dealer, isClosed }) => !dealer && !isClosed)
    .map(({ budgetCode }) => budgetCode);
  const warnings: (string | false)[] = [];
  for (const { programmeCode, name } of await earningProgrammesOn(db, codes, session)) {
    const { notGrantedPaise, overGrantedPaise } = await sumEarnings(
      db,
      { programmeCodes: [programmeCode] },
      session,
    );
    warnings.push(
      `Purchases that are recorded in ${name} after the closing move no money.`,
      notGrantedPaise > 0 &&
        `${formatPaise(notGrantedPaise)} is earned in ${name} and not granted. A closed budget cannot grant it.`,
      overGrantedPaise > 0 &&
        `${formatPaise(overGrantedPaise)} in ${name} is in use and no longer earned. Purchases in another programme do not make it good.`,
    );
  }
  return warnings.filter((warning) => warning !== false);
}
