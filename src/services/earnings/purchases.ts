import { reachOf } from '../../domain/access/reach.ts';
import { grantWarnings } from '../../domain/earnings/grants.ts';
import {
  warningsOfNotes,
  withoutRepeats,
  type GivenPurchase,
  type PurchaseAction,
} from '../../domain/earnings/purchase.ts';
import { notFound, RefusalError, refuse, unavailable } from '../../domain/refusal.ts';
import type { TableOptions } from '../../files/tables/table.ts';
import { BULK_TIMEOUT_MS } from '../../store/database/db.ts';
import { findProgramme } from '../../store/programmes/programmes.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, rehearse, today, type Call } from '../context.ts';
import { assertAsPreviewed } from '../editions.ts';
import { runApart } from '../imports/over-http.ts';
import type { SavedFile } from '../imports/uploads.ts';
import { assertWhollyInReach, programmeInReach } from '../programmes/reach.ts';
import { editionOfChanges, effectsOf } from './effects.ts';
import {
  assertHasTiers,
  auditEventOf,
  checkPurchases,
  loadEarningProgramme,
  planPurchases,
  refuseErrors,
  savePurchases,
  type PurchasesCommand,
  type PurchasesReport,
} from './recording.ts';

interface Options {
  programmeCode: string;
  action: PurchaseAction;
  reason?: string | null;
  dryRun?: boolean;
}

/** Purchases move money out of the programme's budget, so the caller must reach all of the programme. */
async function commandOf(
  call: Call,
  { programmeCode, action, reason = null }: Options,
): Promise<PurchasesCommand> {
  const programme =
    (await programmeInReach(call, await findProgramme(call.db, programmeCode))) ??
    refuse(notFound('programme'));
  assertWhollyInReach(programme, 'change the purchases of');
  assertHasTiers(programme);
  return { programmeCode, action, reason, reach: reachOf(call.actor) };
}

/** Records or voids the purchases in one transaction, all or none. */
export async function sendPurchases(
  call: Call,
  entries: GivenPurchase[],
  options: Options,
): Promise<PurchasesReport> {
  const { dryRun = false } = options;
  const command = await commandOf(call, options);
  const distinct = withoutRepeats(entries);
  return (dryRun ? rehearse : commit)(
    call,
    async (session) => {
      const earning = await loadEarningProgramme(call.db, command.programmeCode, session);
      const checked = await checkPurchases(call, earning, command, distinct.accepted, session);
      refuseErrors([...distinct.errors, ...checked.errors]);
      const plan = await planPurchases(call, earning, command.action, checked, session);
      const planEdition = editionOfChanges(earning.programme.version, plan.changes);
      assertAsPreviewed(call, planEdition);
      const changed = checked.accepted.length;
      const effects = effectsOf(plan.changes);
      await savePurchases(call, command, checked, plan, session);
      if (changed > 0)
        await audit(call, [auditEventOf(earning.programme, command, changed, effects)], session);
      const warnings = [
        ...warningsOfNotes([...distinct.notes, ...checked.notes]),
        ...grantWarnings(earning.parent, plan.changes, today(call)),
      ];
      return { ...effects, changed, unchanged: entries.length - changed, warnings, dryRun, planEdition };
    },
    BULK_TIMEOUT_MS,
  );
}

/** Has a sales register read and loaded by a process of its own. */
export async function sendSalesRegister(
  call: Call,
  file: SavedFile,
  options: Options & TableOptions,
): Promise<PurchasesReport> {
  const command = await commandOf(call, options);
  try {
    return (await runApart(call, { kind: 'purchases', file, command, options })) as PurchasesReport;
  } catch (error) {
    if (error instanceof RefusalError) throw error;
    call.log.error({ err: error }, 'A sales register was cut off');
    return refuse(
      unavailable(
        'IMPORT_INTERRUPTED',
        'The work on this file was cut off, and a part of it may be saved. Send it again to finish: no purchase counts twice.',
      ),
    );
  }
}
