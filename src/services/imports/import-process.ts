// This runs as a process of its own, which `runApart` starts.
import { once } from 'node:events';
import { LIMITS } from '../../domain/limits.ts';
import { shownChangeOf } from '../../domain/people/roster-preview.ts';
import { RefusalError } from '../../domain/refusal.ts';
import { openClaimFile } from '../../files/claims/claim-file.ts';
import { fileSource } from '../../files/input/source.ts';
import { readDealerFile } from '../../files/people/dealer-file.ts';
import { readStaffFile } from '../../files/people/staff-file.ts';
import { unreadableOf } from '../../files/tables/table-error.ts';
import { createLogger } from '../../platform/logger.ts';
import { SetupError } from '../../platform/setup-error.ts';
import type { ActingContext } from '../audit-log/audit-log.ts';
import { loadSalesRegister } from '../earnings/sales-register.ts';
import { connect } from '../installation/installation.ts';
import { editionOfPlan, seedDealers, seedStaff } from '../people/roster.ts';
import { importClaims } from './claims.ts';
import type { ImportMessage, ImportOrder, WorkReport } from './over-http.ts';
import { importPeople } from './people.ts';
import { undoLoad } from './undo.ts';

const tell = (message: ImportMessage): void => void process.send?.(message);

let toldShare = 0;

function progress(done: number, total: number): void {
  const share = Math.floor((100 * done) / total) / 100;
  if (share > toldShare) tell({ share: (toldShare = share) });
}

async function perform(context: ActingContext, { work, editions }: ImportOrder): Promise<WorkReport> {
  const listed = LIMITS.reportedPeople;
  if (work.kind === 'undo')
    return undoLoad(context, work.loadId, { editions, progress, listed, dryRun: work.dryRun });
  if (work.kind === 'purchases')
    return loadSalesRegister(context, work.command, work.file, { editions, progress, options: work.options });
  const { kind, file, options } = work;
  const { dryRun, deactivateMissing, force } = options;
  const source = fileSource(file.path);
  if (kind === 'claims')
    return importClaims(
      context,
      await openClaimFile(source, { ...options, zone: context.config.TIME_ZONE, progress }),
      { dryRun, pace: 'GENTLE' },
    );
  const settings = { editions, progress, dryRun, deactivateMissing, force, fileName: file.fileName };
  const { report, changes } = await (kind === 'dealers'
    ? importPeople(context, await readDealerFile(source, options), seedDealers, settings)
    : importPeople(context, await readStaffFile(source, options), seedStaff, settings));
  return {
    ...report,
    problems: report.problems.slice(0, LIMITS.reportedProblems),
    changes: changes.slice(0, listed).map(shownChangeOf),
    missing: report.missing.slice(0, listed),
    planEdition: editionOfPlan(changes),
  };
}

// If the API process that started this one has ended, nobody would hear the result. Stopping is safe: claims and
// purchases are stored in whole batches, and importing the file again skips those.
process.on('disconnect', () => process.exit());

const [order] = (await once(process, 'message')) as [ImportOrder];
try {
  const context = await connect(
    order.config,
    order.mongodbUri,
    createLogger(order.config.LOG_LEVEL, 'stderr'),
    'bulk',
  );
  tell({ report: await perform({ ...context, actor: order.actor, credential: order.credential }, order) });
} catch (error) {
  if (error instanceof RefusalError) tell({ refusal: error.refusal });
  else if (error instanceof SetupError) tell(unreadableOf(error));
  else throw error;
}
