import { LIMITS } from '../../domain/limits.ts';
import { askedTotal } from '../../domain/forms/form.ts';
import { toRupees } from '../../domain/money.ts';
import type { RowProblem } from '../../domain/people/roster.ts';
import { RefusalError } from '../../domain/refusal.ts';
import type { ClaimEntry, ClaimFile } from '../../files/claims/claim-entries.ts';
import { SetupError } from '../../platform/setup-error.ts';
import type { AppContext } from '../context.ts';
import { nothingKnown, storeBatch, tryBatch, type Outcome } from './claim-batches.ts';
import { claimBuilder, type BuiltClaim } from './claim-builder.ts';
import type { FileNotes } from './uploads.ts';

export interface ClaimsReport extends FileNotes {
  rows: number;
  claims: number;
  imported: number;
  /** How many of the imported claims are still in progress. */
  live: number;
  skipped: number;
  failed: number;
  /** In rupees, over the imported and the skipped claims. */
  sums: Record<'proposedAmount' | 'approvedAmount' | 'actualAmount', number>;
  dryRun: boolean;
  /** Holds at most `LIMITS.reportedProblems`. Any further problems are left out. */
  problems: RowProblem[];
}

const BATCH_CLAIMS = 250;
const BATCHES_AT_ONCE = 3;
const BATCH_BYTES = 2_000_000;

async function* batchesOf(entries: ClaimFile['entries']): AsyncGenerator<ClaimEntry[]> {
  let batch: ClaimEntry[] = [];
  let bytes = 0;
  for await (const entry of entries) {
    batch.push(entry);
    bytes += entry.bytes;
    if (batch.length < BATCH_CLAIMS && bytes < BATCH_BYTES) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  if (batch.length > 0) yield batch;
}

interface ImportSettings {
  dryRun?: boolean;
  onProblem?: (problem: RowProblem) => void;
}

/** Loads the good claims and reports each bad one. Each batch is stored whole, while the next are prepared. */
export async function importClaims(
  context: AppContext,
  file: ClaimFile,
  { dryRun = false, onProblem }: ImportSettings = {},
): Promise<ClaimsReport> {
  const counts = { imported: 0, live: 0, skipped: 0, failed: 0 };
  const paise = { proposed: 0, approved: 0, actual: 0 };
  const problems: RowProblem[] = [];
  const fail = (found: RowProblem[]): [] => {
    counts.failed++;
    for (const problem of found) onProblem?.(problem);
    problems.push(...found.slice(0, LIMITS.reportedProblems - problems.length));
    return [];
  };
  function count({ row, write: { after } }: BuiltClaim & { row: number }, outcome: Outcome): void {
    if (typeof outcome === 'object') return void fail([{ row, ...outcome }]);
    counts[outcome]++;
    if (outcome === 'imported' && after.workflow.status === 'PENDING') counts.live++;
    paise.proposed += askedTotal(after.forms.PROPOSAL);
    paise.approved += after.claim?.budgetTracking.approvedBudget ?? 0;
    paise.actual += askedTotal(after.forms.COMPLETION);
  }

  const lookUp = claimBuilder(context);
  const pretended = nothingKnown();
  const storing: { keys: Set<string>; done: Promise<void> }[] = [];
  try {
    for await (const batch of batchesOf(file.entries)) {
      const build = await lookUp(batch.flatMap((entry) => ('claim' in entry ? entry.claim : [])));
      const built = batch.flatMap(({ row, ...entry }) => {
        try {
          return 'problems' in entry ? fail(entry.problems) : { row, ...build(entry.claim) };
        } catch (error) {
          if (!(error instanceof RefusalError)) throw error;
          const [{ path, message } = { path: '*', message: error.message }] = error.refusal.errors ?? [];
          return fail([{ row, column: path, message }]);
        }
      });
      // Claims with the same number or budget must be stored in the file's order. So a batch waits for any earlier
      // batch with which it shares one.
      const keys = built.flatMap(({ write: { after } }) =>
        [after.workflow.requestNumber, after.claim?.budgetCode ?? []].flat(),
      );
      while (
        storing.length >= BATCHES_AT_ONCE ||
        storing.some((earlier) => keys.some((key) => earlier.keys.has(key)))
      )
        await storing.shift()?.done;
      const done = (dryRun ? tryBatch(context, built, pretended) : storeBatch(context, built)).then(
        (outcomes) => built.forEach((claim, position) => count(claim, outcomes[position] ?? 'skipped')),
      );
      // This only prevents an unhandled rejection. The error is thrown where the promise is awaited.
      done.catch(() => undefined);
      storing.push({ keys: new Set(keys), done });
    }
  } catch (error) {
    await Promise.allSettled(storing.map(({ done }) => done));
    if (!(error instanceof SetupError) || dryRun || counts.imported === 0) throw error;
    throw new SetupError(`${error.message} The ${counts.imported} claims before that were imported.`);
  }
  for (const { done } of storing) await done;
  const claims = counts.imported + counts.skipped + counts.failed;
  if (claims === 0) throw new SetupError('The file has no claims.');
  return {
    rows: file.rowCount ?? claims,
    claims,
    ...counts,
    sums: {
      proposedAmount: toRupees(paise.proposed),
      approvedAmount: toRupees(paise.approved),
      actualAmount: toRupees(paise.actual),
    },
    dryRun,
    columns: file.columns,
    warnings: file.warnings.list(),
    problems: problems.sort((one, other) => one.row - other.row),
  };
}
