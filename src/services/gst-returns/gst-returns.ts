import { auditChange, type AuditEvent } from '../../domain/audit-log/audit-entry.ts';
import { monthOf } from '../../domain/calendar/days.ts';
import {
  countsOf,
  droppedWarnings,
  filingsOf,
  formatPeriod,
  identify,
  nameOfReturn,
  noteWarnings,
  returnIdOf,
  whyCannotReplace,
  type GstReturn,
  type ReturnKey,
} from '../../domain/gst-returns/gst-return.ts';
import { personOf } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { notFound, refuse, refuseIf } from '../../domain/refusal.ts';
import type { readGstReturn } from '../../files/gst-returns/read-gst-return.ts';
import { readInHelper } from '../../files/helper/ask-helper.ts';
import { BULK_TIMEOUT_MS, type Tx } from '../../store/database/db.ts';
import * as store from '../../store/gst-returns/gst-returns.ts';
import { audit } from '../audit-log/audit-log.ts';
import { readCompany } from '../company/company.ts';
import { commit, today, type Call } from '../context.ts';
import { assertAsPreviewed, assertUnchanged, EDITABLE, hashedEdition } from '../editions.ts';
import { refuseUnreadable, type SavedFile } from '../imports/uploads.ts';
import { readSuppliers } from './suppliers.ts';

export const LOAD_OUTCOMES = ['NEW', 'REPLACES', 'UNCHANGED'] as const;

export interface LoadedReturn extends GstReturn {
  outcome: (typeof LOAD_OUTCOMES)[number];
  dryRun: boolean;
  warnings: string[];
  /** The edition of a dry run. It is made from this file and the one that it replaces. */
  planEdition: number;
}

function auditEvents(key: ReturnKey, before: GstReturn | null, after: GstReturn | null): AuditEvent[] {
  // The entry itself says who did it and when.
  const factsOf = ({ returnId, loadedAt, loadedBy, ...facts }: GstReturn): object => facts;
  return auditChange(
    { subject: 'GST_RETURN', subjectId: returnIdOf(key), label: nameOfReturn(key) },
    before && factsOf(before),
    after && factsOf(after),
  );
}

/** A file is loaded in one transaction, in place of an earlier one for its registration and month. */
export async function loadGstReturn(
  call: Call,
  saved: SavedFile,
  { dryRun = false, ...given }: Partial<ReturnKey> & { dryRun?: boolean },
): Promise<LoadedReturn> {
  const { db } = call;
  const file = (await readInHelper('readGstReturn', saved).catch(refuseUnreadable)) as Awaited<
    ReturnType<typeof readGstReturn>
  >;
  const { key, warnings: guesses } = identify(file, given, await readCompany(call));
  const { dealerGstins } = await readSuppliers(db);
  const { generatedOn, digest, invoices } = file;
  const gstReturn = {
    returnId: returnIdOf(key),
    ...key,
    generatedOn,
    fileName: saved.fileName,
    digest,
    ...countsOf(invoices, dealerGstins),
    loadedAt: call.now(),
    loadedBy: personOf(call.actor),
  };
  const warnings = [
    ...guesses,
    ...(key.period < monthOf(today(call))
      ? []
      : [`${formatPeriod(key.period)} has not ended, so the portal cannot have generated this yet.`]),
    ...file.warnings,
    ...noteWarnings(file, dealerGstins),
  ];

  async function load(session: Tx): Promise<LoadedReturn> {
    const earlier = await store.findGstReturn(db, gstReturn.returnId, session);
    const planEdition = hashedEdition([gstReturn.returnId, digest, earlier?.digest ?? null]);
    assertAsPreviewed(call, planEdition);
    const notes = { dryRun, warnings, planEdition };
    if (earlier?.digest === digest) return { ...earlier, ...notes, outcome: 'UNCHANGED' };
    if (earlier) {
      refuseIf(whyCannotReplace(earlier, generatedOn));
      const replaced = await store.invoicesOfReturn(db, earlier.returnId, session);
      notes.warnings = [...droppedWarnings(replaced, invoices), ...warnings];
    }
    if (!dryRun) {
      await store.saveGstReturn(db, gstReturn, filingsOf(key, invoices), session);
      await audit(call, auditEvents(key, earlier, gstReturn), session);
    }
    return { ...gstReturn, ...notes, outcome: earlier ? 'REPLACES' : 'NEW' };
  }
  return commit(call, load, BULK_TIMEOUT_MS);
}

export const removeGstReturn = (call: Call, returnId: string): Promise<GstReturn> =>
  commit(
    call,
    async (session) => {
      const gstReturn =
        (await store.findGstReturn(call.db, returnId, session)) ?? refuse(notFound('GST return'));
      assertUnchanged(call, EDITABLE.gstReturn, gstReturn);
      await store.deleteGstReturn(call.db, returnId, session);
      await audit(call, auditEvents(gstReturn, gstReturn, null), session);
      return gstReturn;
    },
    BULK_TIMEOUT_MS,
  );

export const listGstReturns = ({ db }: Call, page: PageRequest): Promise<Page<GstReturn>> =>
  store.listGstReturns(db, page);
