import {
  allocationCodeOf,
  checkedPlan,
  fundAllocations,
  isChange,
  planAllocation,
  postAllocations,
  type AllocationParent,
  type PlannedAllocation,
  type WantedAllocation,
} from '../../domain/budgets/allocations.ts';
import type { FieldError } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import { inPieces } from '../../platform/pieces.ts';
import { findAllocations, findBudgets, savePosting } from '../../store/budgets/budgets.ts';
import { BULK_TIMEOUT_MS, type Tx } from '../../store/database/db.ts';
import { findUsersBy } from '../../store/people/users.ts';
import { commit, rehearse, today, type Call } from '../context.ts';
import {
  previewOf,
  refuseWithColumns,
  uploadedRows,
  type Upload,
  type UploadNotes,
} from '../imports/uploads.ts';
import type { BudgetView } from './budgets.ts';
import { assertTreeHasRoom, causeOf, loadBudget, viewAfterChange } from './manage.ts';

interface Order {
  wanted: WantedAllocation[];
  /** What is wrong with the rows of a file that could not be read. */
  errors?: FieldError[];
  reason: string;
}

async function planFor(
  call: Call,
  parent: AllocationParent,
  { wanted, errors = [] }: Order,
  session: Tx,
): Promise<PlannedAllocation[]> {
  const { db } = call;
  const { budgetCode } = parent.budget;
  const entries: (PlannedAllocation | FieldError)[] = [...errors];
  for await (const piece of inPieces([wanted])) {
    const dealerCodes = piece.map(({ dealerCode }) => dealerCode);
    const dealers = await findUsersBy(db, 'employeeId', dealerCodes, session);
    const dealerIds = dealers.map(({ userId }) => userId);
    const allocations = await findAllocations(db, dealerIds, budgetCode, session);
    const codes = dealerCodes.map((dealerCode) => allocationCodeOf(budgetCode, dealerCode));
    const taken = allocations.length < piece.length ? await findBudgets(db, codes, session) : [];
    const sources = { dealers, allocations, takenCodes: taken.map((budget) => budget.budgetCode), newId };
    entries.push(...piece.map((entry) => planAllocation(parent, entry, sources)));
  }
  return checkedPlan(parent, entries, today(call));
}

/** Sets the allocations in pieces, so that thousands of them hold up no other call. */
async function setAllocations(
  call: Call,
  budgetCode: string,
  order: Order,
  session: Tx,
): Promise<{ view: BudgetView; changes: PlannedAllocation[] }> {
  const cause = causeOf(call, order.reason);
  const parent = await loadBudget(call, budgetCode, session);
  const plan = (await planFor(call, parent, order, session)).filter(isChange);
  const funding = fundAllocations(parent, plan, cause);
  await assertTreeHasRoom(call.db, parent.budget, plan.filter(({ current }) => !current).length, session);
  // The parent comes first. A claim on it would otherwise make all the pieces start over, again and again.
  await savePosting(call.db, funding, session);
  for await (const piece of inPieces([plan]))
    await savePosting(call.db, postAllocations(parent, piece, cause), session);
  return { view: await viewAfterChange(call, budgetCode, session), changes: plan };
}

export function allocate(
  call: Call,
  budgetCode: string,
  wanted: WantedAllocation[],
  reason?: string | null,
): Promise<BudgetView> {
  const order = { wanted, reason: reason ?? 'Set the allocations.' };
  return commit(
    call,
    async (session) => (await setAllocations(call, budgetCode, order, session)).view,
    BULK_TIMEOUT_MS,
  );
}

export async function allocateFromFile(
  call: Call,
  budgetCode: string,
  { reason, dryRun = false, ...file }: Upload & { reason?: string | null },
): Promise<BudgetView & UploadNotes<PlannedAllocation>> {
  const { rows, errors, ...notes } = await uploadedRows({ ...file, kind: 'allocations' });
  const order = { wanted: rows, errors, reason: reason ?? 'Set the allocations from a file.' };
  return (dryRun ? rehearse : commit)(
    call,
    async (session) => {
      const { view, changes } = await setAllocations(call, budgetCode, order, session);
      const warnings = [...notes.warnings, ...(view.warnings ?? [])];
      return { ...view, ...notes, warnings, dryRun, ...previewOf(changes, rows.length) };
    },
    BULK_TIMEOUT_MS,
  ).catch(refuseWithColumns(notes.columns));
}
