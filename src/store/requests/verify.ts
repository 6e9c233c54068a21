import { isDeepStrictEqual } from 'node:util';
import type { Document } from 'mongodb';
import type { TrailEntryDocument } from '../../../models/trail-entry.ts';
import { messageOf } from '../../domain/refusal.ts';
import { contradictionsIn } from '../../domain/requests/consistency.ts';
import { pairedId } from '../../platform/ids.ts';
import { inTransaction, type Db, type Tx } from '../database/db.ts';
import { claimBookingFaults } from '../journal/verify.ts';
import { claimPaymentFaults } from '../payments/verify.ts';
import { keyFindings } from '../settlement/verify.ts';
import { controlFindings } from './audit.ts';
import { externalIdFaults } from './external-ids.ts';
import { faultOf, type Finding } from './findings.ts';
import { hasForms, isClaimDocument, requestOf, toStoredRequest, type RequestDocuments } from './mapping.ts';
import { requestIdsByNumber } from './numbers.ts';
import { hashOf } from './trail.ts';

function trailFaults({ workflow }: RequestDocuments, trail: TrailEntryDocument[]): string[] {
  const faults: string[] = [];
  let previous = { sequence: 0, hash: '' };
  for (const entry of trail) {
    if (entry.sequence !== previous.sequence + 1) faults.push(`activity ${previous.sequence + 1} is missing`);
    else if (entry.hash !== hashOf(previous.hash, entry))
      faults.push(`activity ${entry.sequence} was edited`);
    previous = entry;
  }
  if (previous.sequence < workflow.version)
    return [...faults, `activity ${previous.sequence + 1} is missing`];
  return previous.hash === workflow.trailHash
    ? faults
    : [...faults, 'its trail does not end with the hash that the workflow holds'];
}

/** Every copied or derived field must be what saving the request again would write. */
function copyFaults(documentName: string, stored: Document | null, derived: Document | null): string[] {
  const isOlderShape = (field: string): boolean =>
    ['proposal', 'facets', 'lineAmounts'].includes(field) &&
    'costBreakup' in ((stored?.proposal ?? {}) as object);
  const differing = Object.keys(derived ?? {}).filter(
    (field) => !isOlderShape(field) && !isDeepStrictEqual(stored?.[field] ?? null, derived?.[field]),
  );
  return differing.map((field) => `${field} on the ${documentName} disagrees with the rest of the request`);
}

const noticeIds = ({ _id, notices, inOutbox, setAside, staffOnly }: TrailEntryDocument): string[] =>
  inOutbox || setAside || staffOnly ? [] : notices.map(({ userId }) => pairedId(_id, userId));

function faultsOf(documents: RequestDocuments, trail: TrailEntryDocument[], notified: Set<string>): string[] {
  const { workflow, payload } = documents;
  if (!payload && (workflow.templateType === 'DEALER_CLAIM' || hasForms(workflow)))
    return ['its claim or forms are missing'];
  try {
    const request = requestOf(documents);
    const derived = toStoredRequest(request, request).documents;
    return [
      ...trailFaults(documents, trail),
      ...copyFaults('workflow', workflow, derived.workflow),
      ...copyFaults('claim', payload, derived.payload),
      ...contradictionsIn(request, trail, payload?.revisions?.length ?? 0),
      ...trail
        .filter((entry) => noticeIds(entry).some((id) => !notified.has(id)))
        .map(({ sequence }) => `a notification of activity ${sequence} is missing`),
    ];
  } catch (error) {
    return [messageOf(error)];
  }
}

const BATCH = 500;

async function verifyBatch(
  db: Db,
  afterId: string,
  session: Tx,
): Promise<{ count: number; lastId: string | null; findings: Finding[] }> {
  const workflows = await db.driver.workflows
    .find({ _id: { $gt: afterId } }, { sort: { _id: 1 }, limit: BATCH, session })
    .toArray();
  const lastId = workflows[BATCH - 1]?._id ?? null;
  const range = { $gt: afterId, ...(lastId !== null && { $lte: lastId }) };
  const payloads = [
    ...(await db.driver.claims.find({ _id: range }, { session }).toArray()),
    ...(await db.driver.forms.find({ _id: range }, { session }).toArray()),
  ];
  const entries = await db.driver.trail
    .find({ requestId: range }, { sort: { requestId: 1, sequence: 1 }, session })
    .toArray();
  const notifications = await db.driver.notifications
    .find({ _id: { $in: entries.flatMap(noticeIds) } }, { projection: { _id: 1 }, session })
    .toArray();

  const notified = new Set(notifications.map(({ _id }) => _id));
  const payloadsById = new Map(payloads.map((payload) => [payload._id, payload]));
  const trails = new Map(workflows.map(({ _id }) => [_id, [] as TrailEntryDocument[]]));
  for (const entry of entries) trails.get(entry.requestId)?.push(entry);
  const orphans = new Set(
    [...payloadsById.keys(), ...entries.map(({ requestId }) => requestId)].filter((id) => !trails.has(id)),
  );
  const faults = workflows.flatMap((workflow) =>
    faultsOf(
      { workflow, payload: payloadsById.get(workflow._id) ?? null },
      trails.get(workflow._id) ?? [],
      notified,
    ).map((fault) => `${workflow.requestNumber}: ${fault}`),
  );
  const claims = payloads.filter(isClaimDocument);
  const ids = await requestIdsByNumber(
    db,
    workflows.map(({ requestNumber }) => requestNumber),
    session,
  );
  for (const { _id, requestNumber } of workflows)
    if (ids.get(requestNumber) !== _id) faults.push(`${requestNumber}: its number is not registered to it`);
  faults.push(
    ...(await externalIdFaults(db, workflows, session)),
    ...(await claimPaymentFaults(db, claims, session)),
    ...(await claimBookingFaults(db, claims, session)),
  );
  return {
    count: workflows.length,
    lastId,
    findings: [
      ...[...faults, ...[...orphans].map((id) => `${id}: its workflow is missing`)].map(faultOf),
      ...(await keyFindings(db, claims, session)),
      ...(await controlFindings(db, workflows, trails, session)),
    ],
  };
}

/** Checks each request against itself, in batches that each read one snapshot. Gives how many it checked. */
export async function verifyRequests(
  db: Db,
  report: (finding: Finding) => void,
  progress: (done: number, total: number) => void,
): Promise<number> {
  const total = await db.driver.workflows.estimatedDocumentCount();
  let done = 0;
  for (let afterId: string | null = ''; afterId !== null;) {
    const from: string = afterId;
    const { count, lastId, findings } = await inTransaction(db, (session) => verifyBatch(db, from, session));
    for (const finding of findings) report(finding);
    progress((done += count), total);
    afterId = lastId;
  }
  return done;
}
