import { breaksAllocationRule } from '../../domain/programmes/allocation-rule.ts';
import type { Programme } from '../../domain/programmes/programme.ts';
import { findBudget } from '../../store/budgets/budgets.ts';
import { countUndecidedOn } from '../../store/claims/undecided.ts';
import type { Db, Tx } from '../../store/database/db.ts';
import { findAllocationRules } from '../../store/programmes/programmes.ts';

/**
 * Names what can still draw on a budget although a programme on it requires an allocation: another programme that
 * does not, and the claims that were opened before the rule. The programme must have been saved already.
 */
export async function allocationWarnings(db: Db, programme: Programme, session: Tx): Promise<string[]> {
  const { budgetCode } = programme;
  const budget = (await findBudget(db, budgetCode, session)) ?? undefined;
  const programmes = await findAllocationRules(db, [budgetCode], session);
  const strict = programmes.find((each) => breaksAllocationRule(each, budget));
  if (!strict) return [];
  const lenient = programmes.find(({ allocationRequired }) => !allocationRequired);
  const claims = programme.allocationRequired ? await countUndecidedOn(db, budgetCode, session) : 0;
  return [
    lenient &&
      `${strict.programmeCode} requires an allocation, but ${lenient.programmeCode} does not. Dealers without one can still draw on ${budgetCode} through that.`,
    claims > 0 &&
      `Claims that were opened on ${budgetCode} itself can still draw on it. Still open: ${claims}.`,
  ].filter((warning) => typeof warning === 'string');
}
