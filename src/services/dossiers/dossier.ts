import { createHash } from 'node:crypto';
import { can } from '../../domain/access/permissions.ts';
import type { Dossier } from '../../domain/dossiers/dossier.ts';
import { gapOf, missingFileGap, placeInDossier, type DossierFile } from '../../domain/dossiers/files.ts';
import { isStaff, personOf } from '../../domain/people/user.ts';
import { refuse, unavailable } from '../../domain/refusal.ts';
import type { ClaimRequest } from '../../domain/requests/request.ts';
import type { TrailEntry } from '../../domain/requests/trail.ts';
import { firstWarnings, NAMED } from '../../domain/warnings.ts';
import type { ExportedVoucher } from '../../files/journal/exported-voucher.ts';
import { findRecoveries } from '../../store/recoveries/recoveries.ts';
import { attachmentsOf, checkFile, readFile } from '../../store/requests/attachments.ts';
import type { StoredRequest } from '../../store/requests/mapping.ts';
import { listRevisions } from '../../store/requests/revisions.ts';
import { hashOf, trailUpTo } from '../../store/requests/trail.ts';
import { audit } from '../audit-log/audit-log.ts';
import { commit, type Call } from '../context.ts';
import { readVouchersOf } from '../journal/journal.ts';
import { asClaim, viewOf, visibleRequest, type RequestRef, type RequestView } from '../requests/view.ts';

export interface OpenDossier extends Dossier {
  request: RequestView & ClaimRequest;
  /** Null for a reader who may not read the journal. */
  vouchers: ExportedVoucher[] | null;
}

const maySee = ({ actor }: Call, { staffOnly }: { staffOnly?: boolean }): boolean =>
  isStaff(actor) || !staffOnly;

interface TrailFacts {
  isUnbroken: boolean;
  importedAt: Date | null;
  /** The names of the files that were attached and not taken back, by their ids. */
  fileNames: Map<string, string>;
  /** The ids in its details. Whatever is booked for the claim, such as a payment, is among them. */
  namedIds: Set<string>;
}

async function surveyTrail(call: Call, { workflow, version, trailHash }: StoredRequest): Promise<TrailFacts> {
  const [fileNames, namedIds] = [new Map<string, string>(), new Set<string>()];
  let hash = '';
  let importedAt: Date | null = null;
  for await (const entries of trailUpTo(call.db, workflow.requestId, version))
    for (const entry of entries) {
      hash = hashOf(hash, entry);
      if (entry.type === 'REQUEST_IMPORTED') importedAt = entry.at;
      if (!maySee(call, entry)) continue;
      const { attachmentId, fileName } = entry.details;
      if (typeof attachmentId === 'string' && typeof fileName === 'string') {
        if (entry.type === 'ATTACHMENT_ADDED') fileNames.set(attachmentId, fileName);
        if (entry.type === 'ATTACHMENT_REMOVED') fileNames.delete(attachmentId);
      }
      for (const [key, value] of Object.entries(entry.details))
        if (key.endsWith('Id') && typeof value === 'string') namedIds.add(value);
    }
  return { isUnbroken: hash === trailHash, importedAt, fileNames, namedIds };
}

const ASK_TO_VERIFY = 'Ask an administrator to run "claimflow verify".';

/** Gives null if the claim changed meanwhile in a way that could make its parts disagree. */
async function gather(call: Call, ref: RequestRef): Promise<OpenDossier | null> {
  const { db, actor } = call;
  const request = await visibleRequest(call, ref);
  const { workflow, version, forms } = request;
  const hasChanged = async (): Promise<boolean> => (await visibleRequest(call, ref)).version !== version;
  const attachments = await attachmentsOf(db, workflow.requestId);
  if (await hasChanged()) return null;
  const { isUnbroken, importedAt, fileNames, namedIds } = await surveyTrail(call, request);
  const view = asClaim(await viewOf(call, request, ref));
  const revisions = (await listRevisions(db, request, {})).items.slice(0, forms.revisionCount);
  const recoveries = (await findRecoveries(db, [...namedIds]))
    .filter(({ requestId, approved }) => requestId === workflow.requestId && approved)
    .sort((one, other) => one.asked.at.getTime() - other.asked.at.getTime());
  // A payment for other claims may have netted a recovery, and only its voucher shows that the money came back.
  for (const { paymentId } of recoveries.flatMap(({ entries }) => entries))
    if (paymentId) namedIds.add(paymentId);
  const vouchers = can(actor, 'journal.read')
    ? await readVouchersOf(call, [workflow.requestId, ...namedIds])
    : null;

  const files: DossierFile[] = [];
  for (const file of placeInDossier(attachments.filter((attachment) => maySee(call, attachment)))) {
    files.push({ ...file, absence: file.absence ?? (await checkFile(db, file)) });
    fileNames.delete(file.attachmentId);
  }
  const losses = [
    ...(isUnbroken ? [] : [`An entry of the claim's history was edited or removed. ${ASK_TO_VERIFY}`]),
    ...(revisions.length < forms.revisionCount ? [`A revision is missing. ${ASK_TO_VERIFY}`] : []),
    ...[...fileNames.values()].map(missingFileGap),
    ...files.flatMap((file) => (file.absence === 'NO_ROOM' ? [] : (gapOf(file) ?? []))),
  ];
  if (losses.length > 0) {
    // A file that was taken back while the others were checked is no loss.
    if (await hasChanged()) return null;
    call.log.error({ requestNumber: workflow.requestNumber, losses }, 'Stored data is missing or damaged');
  }

  async function* readTrail(): AsyncGenerator<TrailEntry[]> {
    for await (const entries of trailUpTo(db, workflow.requestId, version))
      yield entries.filter((entry) => maySee(call, entry));
  }
  const gaps = [
    ...losses,
    ...files.flatMap((file) => (file.absence === 'NO_ROOM' ? (gapOf(file) ?? []) : [])),
  ];
  return {
    request: view,
    importedAt,
    revisions,
    recoveries,
    files,
    readTrail,
    gaps,
    vouchers,
    reader: personOf(actor),
    madeAt: view.now,
  };
}

/** Checks all that is stored before anything is sent, so that a gap is told at the top. The audit log records it. */
export async function openDossier(call: Call, { requestId }: RequestRef): Promise<OpenDossier> {
  const ref = { requestId, claimsOnly: true };
  let dossier: OpenDossier | null = null;
  for (let attempt = 0; attempt < 5 && !dossier; attempt++) dossier = await gather(call, ref);
  if (!dossier)
    refuse(
      unavailable('REQUEST_UNSETTLED', 'The claim kept changing while its dossier was made. Try again.'),
    );
  const { request, files, gaps } = dossier;
  const event = {
    subject: 'DOSSIER',
    subjectId: request.workflow.requestId,
    label: request.workflow.requestNumber,
    action: 'EXPORTED',
    before: null,
    after: { files: files.filter(({ absence }) => !absence).length, gaps: firstWarnings(gaps, NAMED) },
  } as const;
  await commit(call, (session) => audit(call, [event], session));
  return dossier;
}

/** Fails if the bytes have changed since they were checked. The download is then cut off, and so never looks whole. */
export async function* bytesOfFile({ db }: Call, file: DossierFile): AsyncGenerator<Uint8Array> {
  const hash = createHash('sha256');
  for await (const bytes of readFile(db, file.attachmentId) as AsyncIterable<Buffer>) {
    hash.update(bytes);
    yield bytes;
  }
  if (hash.digest('hex') !== file.sha256)
    throw new Error(`File ${file.attachmentId} changed while it was sent`);
}
