import { reaches } from '../../domain/access/reach.ts';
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
import { earningProgrammesOn } from '../../store/programmes/programmes.ts';
import { commit, rehearse, today, type Call } from '../context.ts';
import { assertAsPreviewed, assertSamePlanOrUnchanged, EDITABLE, hashedEdition } from '../editions.ts';
import {
  previewOf,
  refuseWithColumns,
  uploadedRows,
  type PlanNotes,
  type Upload,
  type UploadNotes,
} from '../imports/uploads.ts';
import type { BudgetView } from './budgets.ts';
import { causeOf, loadBudget, viewAfterChange } from './manage.ts';
import { assertTreeHasRoom } from './room.ts';

interface Order {
  wanted: WantedAllocation[];
  /** What is wrong with the rows of a file that could not be read. */
  errors?: FieldError[];
}

/** Gives the allocations that would change. */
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
    const named = await findUsersBy(db, 'employeeId', dealerCodes, session);
    const dealerIds = named.map(({ userId }) => userId);
    const allocations = await findAllocations(db, dealerIds, budgetCode, session);
    // Money can still be taken back from a dealer that has moved out of the caller's regions.
    const dealers = named.filter(
      ({ userId, region }) =>
        reaches(call.actor, region) || allocations.some(({ dealer }) => dealer?.userId === userId),
    );
    const codes = dealerCodes.map((dealerCode) => allocationCodeOf(budgetCode, dealerCode));
    const taken = allocations.length < piece.length ? await findBudgets(db, codes, session) : [];
    const sources = { dealers, allocations, takenCodes: taken.map((budget) => budget.budgetCode), newId };
    entries.push(...piece.map((entry) => planAllocation(parent, entry, sources)));
  }
  return checkedPlan(parent, entries, today(call)).filter(isChange);
}

/** Sets the allocations in pieces, so that thousands of them hold up no other call. */
async function setAllocations(
  call: Call,
  parent: AllocationParent,
  plan: PlannedAllocation[],
  reason: string,
  session: Tx,
): Promise<BudgetView> {
  const cause = causeOf(call, reason);
  const funding = fundAllocations(parent, plan, cause);
  await assertTreeHasRoom(call.db, parent.budget, plan.filter(({ current }) => !current).length, session);
  // The parent is saved first, which locks it. Otherwise each claim on it would make all the pieces start over.
  await savePosting(call.db, funding, session);
  for await (const piece of inPieces([plan]))
    await savePosting(call.db, postAllocations(parent, piece, cause), session);
  const { budgetCode } = parent.budget;
  const view = await viewAfterChange(call, budgetCode, session);
  const [earning] = plan.some(({ current }) => current)
    ? await earningProgrammesOn(call.db, [budgetCode], session)
    : [];
  if (earning)
    view.warnings?.push(
      `These amounts replace what dealers were granted under ${earning.programmeCode}, too.`,
    );
  return view;
}

const editionOfPlan = (budgetCode: string, plan: PlannedAllocation[]): number =>
  hashedEdition([
    budgetCode,
    ...plan.map(({ dealer, current, amount }) => [dealer.userId, current?.amountPaise, amount]),
  ]);

export const allocate = (
  call: Call,
  budgetCode: string,
  wanted: WantedAllocation[],
  { reason, dryRun = false }: { reason?: string | null; dryRun?: boolean } = {},
): Promise<BudgetView & PlanNotes<PlannedAllocation>> =>
  (dryRun ? rehearse : commit)(
    call,
    async (session) => {
      const parent = await loadBudget(call, budgetCode, session);
      const plan = await planFor(call, parent, { wanted }, session);
      const planEdition = editionOfPlan(budgetCode, plan);
      // Money that moves between two allocations leaves the budget's edition as it is. Only the plan's shows it.
      assertSamePlanOrUnchanged(call, planEdition, EDITABLE.budget, parent.budget);
      const view = await setAllocations(call, parent, plan, reason ?? 'Set the allocations.', session);
      return { ...view, dryRun, planEdition, ...previewOf(plan, wanted.length) };
    },
    BULK_TIMEOUT_MS,
  );

export async function allocateFromFile(
  call: Call,
  budgetCode: string,
  { reason, dryRun = false, ...file }: Upload & { reason?: string | null },
): Promise<BudgetView & UploadNotes<PlannedAllocation>> {
  const { rows, errors, ...notes } = await uploadedRows({ ...file, kind: 'allocations' });
  return (dryRun ? rehearse : commit)(
    call,
    async (session) => {
      const parent = await loadBudget(call, budgetCode, session);
      const plan = await planFor(call, parent, { wanted: rows, errors }, session);
      const planEdition = editionOfPlan(budgetCode, plan);
      assertAsPreviewed(call, planEdition, EDITABLE.budget.editionOf(parent.budget));
      const view = await setAllocations(
        call,
        parent,
        plan,
        reason ?? 'Set the allocations from a file.',
        session,
      );
      const warnings = [...notes.warnings, ...(view.warnings ?? [])];
      return { ...view, ...notes, warnings, dryRun, planEdition, ...previewOf(plan, rows.length) };
    },
    BULK_TIMEOUT_MS,
  ).catch(refuseWithColumns(notes.columns));
}
