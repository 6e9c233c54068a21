import type { Budget } from '../../domain/budgets/budget.ts';
import type { Posting } from '../../domain/budgets/ledger.ts';
import { budgetUsageOf, postUsageChange } from '../../domain/budgets/usage.ts';
import { unique } from '../../domain/lists.ts';
import { whyCannotNameBudget, type AllocationRule } from '../../domain/programmes/allocation-rule.ts';
import { RefusalError } from '../../domain/refusal.ts';
import { isCancelledOrRejected } from '../../domain/workflows/workflow.ts';
import { findBudgets, savePosting } from '../../store/budgets/budgets.ts';
import {
  claimsNumberedLike,
  knownContentHashes,
  looseNumber,
  storeImported,
  type NumberedClaim,
} from '../../store/claims/import.ts';
import { inTransaction, type Tx } from '../../store/database/db.ts';
import { isDuplicate } from '../../store/database/errors.ts';
import { findAllocationRules } from '../../store/programmes/programmes.ts';
import { today, type AppContext } from '../context.ts';
import type { BuiltClaim } from './claim-builder.ts';

export type Outcome = 'imported' | 'skipped' | { column: string; message: string };

/** The claims and budgets as they are stored. In a dry run, it also has what earlier batches would have stored. */
export interface Known {
  contentHashes: Map<string, string | null>;
  budgets: Map<string, Budget>;
  /** Holds claims under their `looseNumber`. */
  numbers: Map<string, NumberedClaim>;
}

export const nothingKnown = (): Known => ({
  contentHashes: new Map(),
  budgets: new Map(),
  numbers: new Map(),
});

/** Two spellings of one number cost nothing if both claims were paid long ago, or if one is not to be paid at all. */
const couldPayTwice = (...claims: NumberedClaim[]): boolean =>
  claims.every(({ status }) => !isCancelledOrRejected(status)) &&
  claims.some(({ paidBeforeImport }) => !paidBeforeImport);

/** Charges the claim to its budget as its approvals would have. */
function postingFor(
  context: AppContext,
  { write: { after } }: BuiltClaim,
  budgets: Known['budgets'],
): Posting | null {
  const { requestId, requestNumber, status } = after.workflow;
  const budget = budgets.get(after.claim?.budgetCode ?? '');
  if (!budget || !after.claim) return null;
  const change = {
    budgetCode: budget.budgetCode,
    before: { reservedPaise: 0, spentPaise: 0 },
    after: budgetUsageOf(after.claim, status),
    cause: { requestId, requestNumber, reason: 'Imported.', at: context.now() },
  };
  return postUsageChange(
    budget,
    budget.ancestorCodes.flatMap((code) => budgets.get(code) ?? []),
    change,
    today(context),
  );
}

/** A claim that was cancelled or rejected takes nothing from its budget, so it needs no allocation. */
function allocationProblem(
  { write: { after } }: BuiltClaim,
  budgets: Known['budgets'],
  programmes: AllocationRule[],
): string | undefined {
  if (!after.claim?.budgetCode || isCancelledOrRejected(after.workflow.status)) return undefined;
  const { budgetCode, dealer } = after.claim;
  return whyCannotNameBudget(programmes, budgets.get(budgetCode), dealer.code)?.errors?.[0]?.message;
}

async function judge(
  context: AppContext,
  claims: BuiltClaim[],
  known: Known,
  session: Tx,
): Promise<{ outcomes: Outcome[]; postings: Posting[] }> {
  const { db } = context;
  const numbers = claims.map(({ write }) => write.after.workflow.requestNumber);
  for (const [number, contentHash] of await knownContentHashes(db, numbers, session))
    known.contentHashes.set(number, contentHash);
  for (const alike of await claimsNumberedLike(db, numbers, session))
    known.numbers.set(looseNumber(alike.requestNumber), alike);
  const codes = unique(claims.flatMap(({ write }) => write.after.claim?.budgetPath ?? [])).filter(
    (code) => !known.budgets.has(code),
  );
  for (const budget of await findBudgets(db, codes, session)) known.budgets.set(budget.budgetCode, budget);
  const charged = unique(claims.flatMap(({ write }) => write.after.claim?.budgetCode ?? []));
  const programmes = charged.length > 0 ? await findAllocationRules(db, charged, session) : [];

  const postings: Posting[] = [];
  const outcomes = claims.map((claim): Outcome => {
    const { requestNumber, status } = claim.write.after.workflow;
    const contentHash = known.contentHashes.get(requestNumber);
    if (contentHash === claim.contentHash) return 'skipped';
    if (contentHash !== undefined) {
      const other =
        contentHash === null
          ? 'belongs to a request that was opened here'
          : 'is already known, with other content';
      return { column: 'requestNumber', message: `${requestNumber} ${other}` };
    }
    const numbered = {
      requestNumber,
      status,
      paidBeforeImport: claim.write.after.claim?.paidBeforeImport ?? false,
    };
    const alike = known.numbers.get(looseNumber(requestNumber));
    if (alike && couldPayTwice(alike, numbered))
      return {
        column: 'requestNumber',
        message: `${requestNumber} is the known claim ${alike.requestNumber} in another spelling, so it could be paid twice. If it is another claim, give it another number`,
      };
    const problem = allocationProblem(claim, known.budgets, programmes);
    if (problem) return { column: 'budgetCode', message: problem };
    try {
      const posting = postingFor(context, claim, known.budgets);
      for (const budget of posting?.budgets ?? []) known.budgets.set(budget.budgetCode, budget);
      if (posting) postings.push(posting);
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      return { column: 'budgetCode', message: error.message };
    }
    known.contentHashes.set(requestNumber, claim.contentHash);
    known.numbers.set(looseNumber(requestNumber), numbered);
    return 'imported';
  });
  return { outcomes, postings };
}

/** Says what storing the batch would do, for a dry run. It updates `known`, so the next batch sees those changes. */
export const tryBatch = (context: AppContext, claims: BuiltClaim[], known: Known): Promise<Outcome[]> =>
  inTransaction(context.db, async (session) => (await judge(context, claims, known, session)).outcomes);

/** Stores the claims whose number is new, with what they take from their budgets, in one transaction. */
export function storeBatch(context: AppContext, claims: BuiltClaim[]): Promise<Outcome[]> {
  const { db, config } = context;
  const store = (): Promise<Outcome[]> =>
    inTransaction(db, async (session) => {
      const { outcomes, postings } = await judge(context, claims, nothingKnown(), session);
      await storeImported(
        db,
        claims.filter((_claim, position) => outcomes[position] === 'imported').map(({ write }) => write),
        config.TIME_ZONE,
        session,
      );
      const budgets = new Map(
        postings.flatMap((posting) => posting.budgets.map((budget) => [budget.budgetCode, budget])),
      );
      await savePosting(
        db,
        { budgets: [...budgets.values()], movements: postings.flatMap(({ movements }) => movements) },
        session,
      );
      return outcomes;
    });
  // Another import may have stored one of the numbers meanwhile. A second try then finds that number as known.
  return store().catch((error: unknown) => {
    if (!isDuplicate(error)) throw error;
    return store();
  });
}
