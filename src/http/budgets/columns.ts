import { availablePaise, type Balances } from '../../domain/budgets/budget.ts';
import type { Paise } from '../../domain/money.ts';
import { date, money } from '../../files/output/cells.ts';
import type { Table } from '../../files/output/write-table.ts';
import type { BudgetRow } from '../../services/budgets/budgets.ts';

type Columns = Table<BudgetRow>['columns'];

const USES: Record<string, (balances: Balances) => Paise> = {
  reserved: ({ reservedPaise }) => reservedPaise,
  spent: ({ spentPaise }) => spentPaise,
  lapsed: ({ lapsedPaise }) => lapsedPaise,
  available: availablePaise,
};

const useColumns = (suffix: string, balancesOf: (row: BudgetRow) => Balances): Columns =>
  Object.fromEntries(
    Object.entries(USES).map(([name, paiseOf]) => [
      name + suffix,
      (row: BudgetRow) => money(paiseOf(balancesOf(row))),
    ]),
  );

/** The columns that end in `InTree` are summed over the budget and all below it. */
export const budgetColumns: Columns = {
  budgetCode: ({ budgetCode }) => budgetCode,
  name: ({ name }) => name,
  parentCode: ({ parentCode }) => parentCode,
  dealerCode: ({ dealer }) => dealer?.code,
  dealerName: ({ dealerName }) => dealerName,
  region: ({ region }) => region,
  from: ({ from }) => date(from),
  to: ({ to }) => date(to),
  expiresOn: ({ effectiveExpiresOn }) => date(effectiveExpiresOn),
  isClosed: ({ isClosed }) => isClosed,
  amount: ({ amountPaise }) => money(amountPaise),
  allocated: ({ allocatedPaise }) => money(allocatedPaise),
  ...useColumns('', (budget) => budget),
  ...useColumns('InTree', ({ tree }) => tree),
};
