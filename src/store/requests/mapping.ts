import { settlementStateOf, type Claim } from '../../domain/claims/claim.ts';
import { fingerprintsOf } from '../../domain/claims/flags.ts';
import { NO_FORMS } from '../../domain/forms/form.ts';
import type { ClaimRequest, Request } from '../../domain/requests/request.ts';
import { foldCase, unique } from '../../domain/text.ts';
import {
  currentLevelOf,
  dueAtOf,
  isCancelledOrRejected,
  isFormLevel,
  pendingWithIds,
  viewerIds,
  type Workflow,
} from '../../domain/workflows/workflow.ts';
import type { ClaimDocument, FormsDocument, WorkflowDocument } from '../documents.ts';
import { formsDocument, formsOf } from './form-mapping.ts';

export type VersionStamp = Pick<WorkflowDocument, 'version' | 'trailHash' | 'edition'>;

export interface RequestDocuments {
  workflow: WorkflowDocument;
  /** The claim, or a custom request's forms. Null for a custom request without any. */
  payload: ClaimDocument | FormsDocument | null;
}

export interface StoredRequest extends Request, VersionStamp {
  documents: RequestDocuments;
}

type FacetKind =
  | 'viewer'
  | 'pending'
  | 'initiator'
  | 'listed'
  | 'private'
  | 'dealer'
  | 'status'
  | 'activity'
  | 'settlement'
  | 'item';

/** A facet names one list that a request is on. All of them share one index. */
export const facets = (kind: FacetKind, values: readonly string[]): string[] =>
  values.map((value) => `${kind}:${value}`);

const peopleFacets = (workflow: Workflow): string[] => [
  ...facets('viewer', viewerIds(workflow)),
  ...facets('pending', pendingWithIds(workflow)),
];

function workflowDocument(
  workflow: Workflow,
  { version, trailHash, edition }: VersionStamp,
): WorkflowDocument {
  const { requestId, requestNumber, title, templateType, status, initiator, isPrivate } = workflow;
  const listing = isPrivate
    ? facets('private', [initiator.userId])
    : facets('listed', [`${templateType}:${status}`]);
  return {
    _id: requestId,
    ...workflow,
    version,
    trailHash,
    edition,
    dueAt: dueAtOf(workflow),
    nextAlertAt: currentLevelOf(workflow)?.clock?.nextAlertAt ?? null,
    facets: [...listing, ...facets('initiator', [initiator.userId]), ...peopleFacets(workflow)],
    searchText: `${foldCase(requestNumber)}\n${foldCase(title)}`,
  };
}

function claimDocument({ workflow, claim, forms, fileHashes }: ClaimRequest, version: number): ClaimDocument {
  const { requestId, requestNumber, status, createdAt, decidedAt } = workflow;
  const {
    activityType,
    dealer,
    departmentLead,
    budgetCode,
    budgetTracking,
    invoice,
    creditNote,
    voided,
    paidBeforeImport,
  } = claim;
  const isLive = !isCancelledOrRejected(status);
  const isReturned = workflow.approvalLevels.some(
    (level) => level.stepAction === 'EXPENSE_CAPTURE' && level.status !== 'APPROVED',
  );
  const { proposal, completion, revisionCount, revisionBytes } = formsDocument(
    requestId,
    version,
    forms,
    isLive && !isReturned,
  );
  const costItems = proposal?.costItems ?? [];
  const activityKey = foldCase(activityType);
  const settlementState = settlementStateOf(claim);
  // Field by field: spreading into an object this large took a tenth of an import's time.
  return {
    _id: requestId,
    requestId,
    requestNumber,
    version,
    status,
    createdAt,
    decidedAt,
    activityType,
    activityKey,
    dealer,
    departmentLead,
    budgetCode,
    budgetTracking,
    settlementState,
    invoice,
    creditNote,
    voided,
    paidBeforeImport,
    proposal,
    completion,
    revisionCount,
    revisionBytes,
    fileHashes,
    dueAt: dueAtOf(workflow),
    viewerIds: viewerIds(workflow),
    pendingWithIds: pendingWithIds(workflow),
    invoiceKey: invoice && `${dealer.userId}/${invoice.financialYear}/${invoice.invoiceNumber.toUpperCase()}`,
    lineAmounts: unique(
      [...costItems, ...(completion?.expenses ?? [])].map(({ amountPaise }) => amountPaise),
    ),
    facets: [
      ...peopleFacets(workflow),
      ...facets('dealer', [dealer.code]),
      ...facets('status', [status]),
      ...facets('activity', [activityKey]),
      ...facets('settlement', [settlementState]),
      ...facets('item', unique(costItems.flatMap(({ category }) => category ?? []))),
      ...(isLive ? fingerprintsOf(claim, forms, fileHashes) : []),
    ],
  };
}

export const hasForms = ({ approvalLevels }: Workflow): boolean => approvalLevels.some(isFormLevel);

export function storedRequest(
  { workflow, claim, forms, fileHashes }: Request,
  stamp: VersionStamp,
): StoredRequest {
  const customForms =
    !claim && hasForms(workflow) ? formsDocument(workflow.requestId, stamp.version, forms, true) : null;
  const payload = claim ? claimDocument({ workflow, claim, forms, fileHashes }, stamp.version) : customForms;
  return {
    workflow,
    claim,
    forms,
    fileHashes,
    ...stamp,
    documents: { workflow: workflowDocument(workflow, stamp), payload },
  };
}

export function workflowOf(document: WorkflowDocument): Workflow {
  const { _id, version, trailHash, edition, dueAt, nextAlertAt, facets, searchText, ...workflow } = document;
  return workflow;
}

export const isClaimDocument = (payload: RequestDocuments['payload']): payload is ClaimDocument =>
  payload !== null && 'dealer' in payload;

function claimOf(document: ClaimDocument): Claim {
  const {
    activityType,
    dealer,
    departmentLead,
    budgetCode,
    budgetTracking,
    invoice,
    creditNote,
    voided,
    paidBeforeImport,
  } = document;
  return {
    activityType,
    dealer,
    departmentLead,
    budgetCode,
    budgetTracking,
    invoice,
    creditNote,
    voided,
    paidBeforeImport,
  };
}

export function requestOf(documents: RequestDocuments): StoredRequest {
  const { workflow, payload } = documents;
  const { version, trailHash, edition } = workflow;
  return {
    workflow: workflowOf(workflow),
    forms: payload ? formsOf(payload) : NO_FORMS,
    claim: isClaimDocument(payload) ? claimOf(payload) : null,
    fileHashes: isClaimDocument(payload) ? payload.fileHashes : [],
    version,
    trailHash,
    edition,
    documents,
  };
}
