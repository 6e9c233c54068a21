import type { AuditAction } from '../../../models/vocabulary.ts';
import type { AuditEvent } from '../../domain/audit-log/audit-entry.ts';
import { settlementStateOf } from '../../domain/claims/claim.ts';
import { LIMITS } from '../../domain/limits.ts';
import { askedTotal } from '../../domain/forms/form.ts';
import { toRupees } from '../../domain/money.ts';
import type { RowProblem } from '../../domain/people/roster.ts';
import { RefusalError } from '../../domain/refusal.ts';
import { isCancelledOrRejected, type Workflow } from '../../domain/workflows/workflow.ts';
import type { ClaimEntry, ClaimFile } from '../../files/claims/claim-entries.ts';
import { newId } from '../../platform/ids.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { looseNumber } from '../../store/claims/import.ts';
import { inTransaction } from '../../store/database/db.ts';
import { countImports } from '../../store/tax/imports.ts';
import { audit, type ActingContext } from '../audit-log/audit-log.ts';
import { nothingKnown, storeBatch, tryBatch, type Outcome } from './claim-batches.ts';
import { claimBuilder, type BuiltClaim } from './claim-builder.ts';
import type { FileNotes } from './uploads.ts';

/** Its amounts are in rupees. */
interface PreviewedClaim extends Pick<Workflow, 'requestNumber' | 'title' | 'status'> {
  row: number;
  dealerCode: string;
  proposedAmount: number;
  actualAmount: number;
}

export interface ClaimsReport extends FileNotes {
  rows: number;
  claims: number;
  imported: number;
  /** How many of the imported claims are still in progress. */
  live: number;
  skipped: number;
  failed: number;
  /**
   * In rupees, over the imported and the skipped claims. A rejected or cancelled claim has spent nothing.
   * `payableAmount` is what the import makes owed, so it counts only new claims that are approved and not yet paid.
   */
  sums: Record<'proposedAmount' | 'approvedAmount' | 'actualAmount' | 'payableAmount', number>;
  /** The first claims that are imported, as they were understood. */
  preview: PreviewedClaim[];
  dryRun: boolean;
  /** Holds at most `LIMITS.reportedProblems`. `problemCount` also counts those that are left out. */
  problems: RowProblem[];
  problemCount: number;
}

/** An operator's command goes as fast as it can. An upload leaves most of the database to the people who are working. */
const PACES = { FAST: { batchClaims: 250, batchesAtOnce: 3 }, GENTLE: { batchClaims: 25, batchesAtOnce: 1 } };
const BATCH_BYTES = 2_000_000;

async function* batchesOf(entries: ClaimFile['entries'], size: number): AsyncGenerator<ClaimEntry[]> {
  let batch: ClaimEntry[] = [];
  let bytes = 0;
  for await (const entry of entries) {
    batch.push(entry);
    bytes += entry.bytes;
    if (batch.length < size && bytes < BATCH_BYTES) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  if (batch.length > 0) yield batch;
}

interface ImportSettings {
  dryRun?: boolean;
  pace?: keyof typeof PACES;
  onProblem?: (problem: RowProblem) => void;
}

/** Loads the good claims and reports each bad one. Each batch is stored whole, while the next are prepared. */
async function loadClaims(
  context: ActingContext,
  file: ClaimFile,
  { dryRun = false, pace = 'FAST', onProblem }: ImportSettings,
): Promise<ClaimsReport> {
  const counts = { imported: 0, live: 0, skipped: 0, failed: 0, problemCount: 0 };
  const paise = { proposed: 0, approved: 0, actual: 0, payable: 0 };
  const preview: PreviewedClaim[] = [];
  const problems: RowProblem[] = [];
  const fail = (found: RowProblem[]): [] => {
    counts.failed++;
    counts.problemCount += found.length;
    for (const problem of found) onProblem?.(problem);
    problems.push(...found.slice(0, LIMITS.reportedProblems - problems.length));
    return [];
  };
  function count({ row, write: { after } }: BuiltClaim & { row: number }, outcome: Outcome): void {
    if (typeof outcome === 'object') return void fail([{ row, ...outcome }]);
    counts[outcome]++;
    const { workflow, claim, forms } = after;
    const { requestNumber, title, status } = workflow;
    const proposed = askedTotal(forms.PROPOSAL);
    const actual = isCancelledOrRejected(status) ? 0 : askedTotal(forms.COMPLETION);
    paise.proposed += proposed;
    paise.approved += claim?.budgetTracking.approvedBudget ?? 0;
    paise.actual += actual;
    if (outcome === 'skipped' || !claim) return;
    if (status === 'PENDING') counts.live++;
    if (settlementStateOf(claim) === 'AWAITING_INVOICE') paise.payable += claim.budgetTracking.payableAmount;
    if (preview.length < LIMITS.previewedRows) {
      const amounts = { proposedAmount: toRupees(proposed), actualAmount: toRupees(actual) };
      preview.push({ row, requestNumber, dealerCode: claim.dealer.code, title, status, ...amounts });
    }
  }

  const { batchClaims, batchesAtOnce } = PACES[pace];
  const lookUp = claimBuilder(context);
  const pretended = nothingKnown();
  const storing: { keys: Set<string>; done: Promise<void> }[] = [];
  try {
    for await (const batch of batchesOf(file.entries, batchClaims)) {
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
        [looseNumber(after.workflow.requestNumber), after.claim?.budgetCode ?? []].flat(),
      );
      while (
        storing.length >= batchesAtOnce ||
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
  if (!dryRun) await countImports(context.db);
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
      payableAmount: toRupees(paise.payable),
    },
    preview,
    dryRun,
    columns: file.columns,
    warnings: file.warnings.list(),
    problems: problems.sort((one, other) => one.row - other.row),
  };
}

/** The audit log gets one entry before anything is stored and one afterwards, so it also shows an import that was killed. */
export async function importClaims(
  context: ActingContext,
  file: ClaimFile,
  settings: ImportSettings = {},
): Promise<ClaimsReport> {
  if (settings.dryRun) return loadClaims(context, file, settings);
  const named = { subject: 'IMPORT', subjectId: newId(), label: 'Claims', before: null } as const;
  const record = (action: AuditAction, after: AuditEvent['after']): Promise<void> =>
    inTransaction(context.db, (session) => audit(context, [{ ...named, action, after }], session));
  await record('STARTED', null);
  const report = await loadClaims(context, file, settings);
  const { imported, live, skipped, failed, sums } = report;
  await record('FINISHED', { imported, live, skipped, failed, ...sums });
  return report;
}
