import { total } from './model/basics.ts';
import { inRupees } from './money.ts';
import { expectSameRows } from './rows.ts';

export async function compareBudgets(year) {
  const shown = await year.auditor.all('/budgets');
  expectSameRows(
    'budgets',
    shown.map((row) => ({ ...row, treeSpent: row.tree.spent, treeAvailable: row.tree.available })),
    Object.values(year.roots)
      .flatMap(({ tree }) => tree)
      .map(({ code, dealer, isClosed, amount, allocated, reserved, spent, lapsed, available, tree }) => ({
        budgetCode: code,
        dealerCode: dealer?.code ?? null,
        isClosed,
        ...inRupees({ amount, allocated, reserved, spent, lapsed, available }),
        ...inRupees({
          treeSpent: total(tree, (budget) => budget.spent),
          treeAvailable: total(tree, (budget) => budget.available),
        }),
      })),
  );
}

export async function compareEarnings(year) {
  expectSameRows(
    'earnings',
    await year.fundManager.all('/earnings'),
    year.programmes.flatMap(({ code, earnings }) =>
      (earnings?.accounts ?? []).map(({ dealer, ...amounts }) => ({
        programmeCode: code,
        dealerCode: dealer.code,
        ...inRupees(amounts),
      })),
    ),
  );
}
