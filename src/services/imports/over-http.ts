import { fork } from 'node:child_process';
import { join } from 'node:path';
import { checkPermission } from '../../domain/access/permissions.ts';
import { PERMISSION_TO_LOAD } from '../../domain/imports/load.ts';
import type { ShownChange } from '../../domain/people/roster-preview.ts';
import { personOf, type Person } from '../../domain/people/user.ts';
import {
  conflict,
  invalidFields,
  RefusalError,
  refuse,
  refuseIf,
  type Refusal,
} from '../../domain/refusal.ts';
import type { Unreadable } from '../../files/tables/table-error.ts';
import type { TableOptions } from '../../files/tables/table.ts';
import type { Config } from '../../platform/config.ts';
import { PACKAGE_ROOT } from '../../platform/package.ts';
import { lowerPriority } from '../../platform/priority.ts';
import { perDb } from '../../store/database/db.ts';
import { readSetting, writeSetting, type ImportProgress } from '../../store/installation/settings.ts';
import type { Call } from '../context.ts';
import type { PurchasesCommand, PurchasesReport } from '../earnings/recording.ts';
import type { SyncOptions } from '../people/roster.ts';
import type { ClaimsReport } from './claims.ts';
import { loadOrRefuse } from './loads.ts';
import type { PeopleReport } from './people.ts';
import type { UndoReport } from './undo.ts';
import { errorsOf, refusalOfUnreadable, type SavedFile } from './uploads.ts';

/** `planEdition` stands for all of the file's changes. Claims are loaded in many transactions, so they have none. */
export type PlannedPeopleReport = PeopleReport & { changes: ShownChange[]; planEdition: number };

export interface ImportReports {
  dealers: PlannedPeopleReport;
  staff: PlannedPeopleReport;
  claims: ClaimsReport;
}

type FileOptions = TableOptions & SyncOptions & { dryRun?: boolean };

export type ImportWork =
  | { kind: keyof ImportReports; file: SavedFile; options: FileOptions }
  | { kind: 'purchases'; file: SavedFile; options: FileOptions; command: PurchasesCommand }
  | { kind: 'undo'; loadId: string; dryRun?: boolean };

export type WorkReport = ImportReports[keyof ImportReports] | PurchasesReport | UndoReport;

export interface ImportOrder extends Pick<Call, 'editions'> {
  work: ImportWork;
  config: Config;
  mongodbUri: string;
  actor: Person;
  credential: Call['credential'];
}

export type ImportMessage = { share: number } | { report: WorkReport } | { refusal: Refusal } | Unreadable;

const MAX_HEAP_MB = 512;
const NOTE_EVERY_MS = 1_000;

function inProcess(order: ImportOrder, onShare: (share: number) => void): Promise<WorkReport> {
  const child = fork(join(PACKAGE_ROOT, 'dist', 'import-process.js'), {
    execArgv: [`--max-old-space-size=${MAX_HEAP_MB}`, '--heap-growing-percent=40'],
  });
  lowerPriority(child);
  child.send(order);
  return new Promise<WorkReport>((resolve, reject) => {
    child.on('message', (message: ImportMessage) => {
      if ('share' in message) onShare(message.share);
      else if ('report' in message) resolve(message.report);
      else reject(new RefusalError('refusal' in message ? message.refusal : refusalOfUnreadable(message)));
    });
    child
      .on('error', reject)
      .on('close', (code, signal) => reject(new Error(`The import ended with ${String(signal ?? code)}`)));
  }).finally(() => child.kill());
}

const stateOf = perDb(() => ({ isRunning: false }));

/** Does the work in a process of its own, so that it holds up no other request. */
export async function runApart(
  { db, config, actor, credential, editions }: Call,
  work: ImportWork,
): Promise<WorkReport> {
  const state = stateOf(db);
  if (state.isRunning)
    refuse(conflict('IMPORT_RUNNING', 'Another import is running. Try again when it has ended.'));
  state.isRunning = true;
  let share = 0;
  let noting = Promise.resolve();
  // Progress is kept in MongoDB, because the call that asks for it may reach another API process. A failure to store
  // it does not harm the import, and is ignored.
  const note = (progress: ImportProgress | null): Promise<void> =>
    (noting = noting.then(() => writeSetting(db, 'importProgress', progress)).catch(() => undefined));
  const timer = setInterval(() => void note({ kind: work.kind, share, notedAt: new Date() }), NOTE_EVERY_MS);
  try {
    return await inProcess(
      { work, editions, config, mongodbUri: db.uri, actor: personOf(actor), credential },
      (reached) => (share = reached),
    );
  } finally {
    clearInterval(timer);
    state.isRunning = false;
    await note(null);
  }
}

export async function runImport<Kind extends keyof ImportReports>(
  call: Call,
  kind: Kind,
  file: SavedFile,
  options: FileOptions,
): Promise<ImportReports[Kind]> {
  const report = (await runApart(call, { kind, file, options })) as ImportReports[keyof ImportReports];
  const hasLoadedNothing =
    report.problems.length > 0 && !('imported' in report && report.imported + report.skipped > 0);
  if (hasLoadedNothing && !report.dryRun)
    refuse({
      ...invalidFields(errorsOf(report.problems), undefined, report.problemCount),
      facts: { columns: report.columns },
    });
  return report as ImportReports[Kind];
}

export async function runUndo(call: Call, loadId: string, dryRun?: boolean): Promise<UndoReport> {
  const { kind } = await loadOrRefuse(call.db, loadId);
  refuseIf(checkPermission(call.actor, PERMISSION_TO_LOAD[kind]));
  return (await runApart(call, { kind: 'undo', loadId, dryRun })) as UndoReport;
}

/** A process that was killed leaves its last note behind, so an old one does not count. */
export async function importProgress({ db }: Call): Promise<ImportProgress | null> {
  const progress = await readSetting(db, 'importProgress');
  return progress && Date.now() - progress.notedAt.getTime() < 10 * NOTE_EVERY_MS ? progress : null;
}
