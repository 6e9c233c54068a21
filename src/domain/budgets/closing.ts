import { conflict, refuse } from '../refusal.ts';
import { availablePaise, type Budget } from './budget.ts';
import { Posting, type Cause } from './ledger.ts';

/** Moves all that is available in a child back to its parent. */
function giveBack(posting: Posting, budgetCode: string, parentCode: string): void {
  const left = availablePaise(posting.get(budgetCode));
  posting.move(budgetCode, 'DECREASE', left, parentCode);
  posting.move(parentCode, 'DEALLOCATE', left, budgetCode);
}

/**
 * Empties a closed budget. Its money goes up to the nearest open budget above it, and lapses if there is none.
 * The posting must hold the budget's ancestors.
 */
export function emptyClosedBudget(posting: Posting, budgetCode: string): void {
  const budget = posting.get(budgetCode);
  const { parentCode, ancestorCodes } = budget;
  if (parentCode === null || ancestorCodes.every((code) => posting.get(code).isClosed)) {
    posting.move(budgetCode, 'LAPSE', availablePaise(budget));
    return;
  }
  giveBack(posting, budgetCode, parentCode);
  if (posting.get(parentCode).isClosed) emptyClosedBudget(posting, parentCode);
}

/**
 * Closes a budget and all those below it. The deepest close first, so that each passes its unused money to a
 * parent that is still open. Money that claims have reserved stays reserved.
 */
export function postClosing(posting: Posting, budget: Budget, descendants: Budget[]): void {
  const deepestFirst = descendants
    .filter(({ isClosed }) => !isClosed)
    .sort((one, other) => other.ancestorCodes.length - one.ancestorCodes.length);
  for (const { budgetCode } of [...deepestFirst, budget]) {
    posting.update(budgetCode, { isClosed: true, expiryCheckOn: null });
    posting.record(budgetCode, 'CLOSE');
    emptyClosedBudget(posting, budgetCode);
  }
}

export function closeBudget(
  budget: Budget,
  ancestors: Budget[],
  descendants: Budget[],
  cause: Cause,
): Posting {
  if (budget.isClosed) refuse(conflict('BUDGET_CLOSED', `Budget ${budget.budgetCode} is already closed.`));
  const posting = new Posting([...ancestors, budget, ...descendants], cause);
  postClosing(posting, budget, descendants);
  return posting;
}
