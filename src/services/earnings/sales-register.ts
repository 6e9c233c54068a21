// A sales register is too long for one transaction. So all of it is checked first, and it is then saved in batches, each
// with its earnings and its money. A load that is cut off has saved whole batches, and the same file again adds the rest.
import { setTimeout as sleep } from 'node:timers/promises';
import { grantWarnings, type EarningsChange } from '../../domain/earnings/grants.ts';
import { withDealerCodes } from '../../domain/earnings/named-dealers.ts';
import { warningsOfNotes, withoutRepeats, type GivenPurchase } from '../../domain/earnings/purchase.ts';
import { chunksOf, groupBy } from '../../domain/lists.ts';
import { RefusalError, refuse } from '../../domain/refusal.ts';
import { readSalesRegister } from '../../files/earnings/sales-register.ts';
import { fileSource } from '../../files/input/source.ts';
import type { TableOptions } from '../../files/tables/table.ts';
import { inTransaction } from '../../store/database/db.ts';
import { namedDealers } from '../../store/people/users.ts';
import { audit, type ActingContext } from '../audit-log/audit-log.ts';
import { today, type AppContext, type Call } from '../context.ts';
import { assertAsPreviewed } from '../editions.ts';
import { namedRows, refuseWithColumns, type NamedRows, type SavedFile } from '../imports/uploads.ts';
import { editionOfChanges, effectsOf } from './effects.ts';
import type { GrantPlan } from './grants.ts';
import { notesOfOtherProgrammes } from './other-programmes.ts';
import {
  auditEventOf,
  checkPurchases,
  loadEarningProgramme,
  planPurchases,
  refuseErrors,
  savePurchases,
  type Checked,
  type PurchasesCommand,
  type PurchasesReport,
} from './recording.ts';

const CHECKED_AT_ONCE = 1_000;

/** A batch keeps the programme's budget locked, so it is small, and is followed by a rest in which claims get their turn. */
const BATCH_ROWS = 250;
const REST_MS = 20;

interface Settings extends Pick<Call, 'editions'> {
  options: TableOptions & { dryRun?: boolean };
  progress: (done: number, total: number) => void;
}

async function readFile(
  context: AppContext,
  { reach }: PurchasesCommand,
  path: string,
  options: TableOptions,
): Promise<NamedRows<Omit<GivenPurchase, 'path'>>> {
  const file = namedRows(await readSalesRegister(fileSource(path), context.config.TIME_ZONE, options));
  const { accepted, errors, warnings } = withDealerCodes(file.rows, await namedDealers(context.db), reach);
  return {
    columns: file.columns,
    rows: accepted,
    errors: [...file.errors, ...errors],
    warnings: [...file.warnings, ...warnings],
  };
}

/** Checks every row against what is stored at one instant, and plans the whole file. */
function planFile(
  context: AppContext,
  command: PurchasesCommand,
  { rows, errors }: NamedRows<Omit<GivenPurchase, 'path'>>,
): Promise<{ checked: Checked; plan: GrantPlan }> {
  const distinct = withoutRepeats(rows);
  return inTransaction(context.db, async (session) => {
    const earning = await loadEarningProgramme(context.db, command.programmeCode, session);
    const parts: Checked[] = [];
    for (const some of chunksOf(distinct.accepted, CHECKED_AT_ONCE))
      parts.push(await checkPurchases(context, earning, command, some, session));
    const checked = {
      accepted: parts.flatMap((part) => part.accepted),
      errors: [...errors, ...distinct.errors, ...parts.flatMap((part) => part.errors)],
      notes: [...distinct.notes, ...parts.flatMap((part) => part.notes)],
      earningsByCode: new Map(parts.flatMap((part) => [...part.earningsByCode])),
    };
    refuseErrors(checked.errors);
    checked.notes = checked.notes.concat(await notesOfOtherProgrammes(context.db, command, checked, session));
    return { checked, plan: await planPurchases(context, earning, command.action, checked, session) };
  });
}

/**
 * Dealers come in the order of the plan, so that a budget which runs out serves those that the dry run named. A dealer's
 * rows stay together where they fit, so that its ledger gets one movement for the file.
 */
function batchesOf(entries: GivenPurchase[], { changes }: GrantPlan): GivenPurchase[][] {
  const byDealer = groupBy(entries, ({ dealerCode }) => dealerCode);
  const batches: GivenPurchase[][] = [];
  for (const { dealer } of changes)
    for (const own of chunksOf(byDealer.get(dealer.dealerCode ?? '') ?? [], CHECKED_AT_ONCE)) {
      const last = batches.at(-1);
      if (last && last.length + own.length <= BATCH_ROWS) last.push(...own);
      else batches.push(own);
    }
  return batches;
}

/** Each batch is checked again, because someone else may have sent its purchases since the file was checked. */
const saveBatch = (
  context: ActingContext,
  command: PurchasesCommand,
  batch: GivenPurchase[],
): Promise<{ changed: number; changes: EarningsChange[] }> =>
  inTransaction(context.db, async (session) => {
    const earning = await loadEarningProgramme(context.db, command.programmeCode, session);
    const checked = await checkPurchases(context, earning, command, batch, session);
    refuseErrors(checked.errors);
    const plan = await planPurchases(context, earning, command.action, checked, session);
    await savePurchases(context, command, checked, plan, session);
    return { changed: checked.accepted.length, changes: plan.changes };
  });

async function saveBatches(
  context: ActingContext,
  command: PurchasesCommand,
  batches: GivenPurchase[][],
  { progress }: Settings,
): Promise<{ changed: number; changes: EarningsChange[] }> {
  const byDealer = new Map<string, EarningsChange>();
  let changed = 0;
  for (const [position, batch] of batches.entries()) {
    const saved = await saveBatch(context, command, batch).catch((error: unknown) => {
      if (!(error instanceof RefusalError) || changed === 0) throw error;
      const message = `The load stopped after ${changed} rows, which are saved. Send the file again when this is mended.`;
      const { errors } = error.refusal;
      return refuse({
        ...error.refusal,
        message: `${message} ${error.refusal.message}`,
        errors: errors && [{ path: 'file', message }, ...errors],
      });
    });
    changed += saved.changed;
    for (const change of saved.changes) {
      const { before } = byDealer.get(change.dealer.userId) ?? change;
      byDealer.set(change.dealer.userId, { ...change, before });
    }
    progress(position + 1, batches.length);
    await sleep(REST_MS);
  }
  return { changed, changes: [...byDealer.values()] };
}

export async function loadSalesRegister(
  context: ActingContext,
  command: PurchasesCommand,
  { path, fileName }: SavedFile,
  settings: Settings,
): Promise<PurchasesReport> {
  const { dryRun = false, ...options } = settings.options;
  const file = await readFile(context, command, path, options);
  const { checked, plan } = await planFile(context, command, file).catch(refuseWithColumns(file.columns));
  const planEdition = editionOfChanges(plan.programme.version, plan.changes);
  assertAsPreviewed(settings, planEdition);

  let done = { changed: checked.accepted.length, changes: plan.changes };
  async function log(action?: 'STARTED'): Promise<void> {
    const event = auditEventOf(plan.programme, command, done.changed, effectsOf(done.changes));
    const entry = { ...event, action: action ?? event.action, after: { fileName, ...event.after } };
    await inTransaction(context.db, (session) => audit(context, [entry], session));
  }
  if (!dryRun && done.changed > 0) {
    await log('STARTED');
    done = await saveBatches(context, command, batchesOf(checked.accepted, plan), settings);
    await log();
  }
  return {
    ...effectsOf(done.changes),
    changed: done.changed,
    unchanged: file.rows.length - done.changed,
    columns: file.columns,
    warnings: [
      ...file.warnings,
      ...warningsOfNotes(checked.notes),
      ...grantWarnings(plan.parent, done.changes, today(context)),
    ],
    dryRun,
    planEdition,
  };
}
