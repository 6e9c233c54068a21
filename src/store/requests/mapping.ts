import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { FormsDocument } from '../../../models/request-form.ts';
import type { WorkflowDocument } from '../../../models/workflow-request.ts';
import { NO_FORMS } from '../../domain/forms/form.ts';
import { unique } from '../../domain/lists.ts';
import type { Request } from '../../domain/requests/request.ts';
import { spellingsOf } from '../../domain/text.ts';
import { taskOf } from '../../domain/workflows/separation.ts';
import {
  currentLevelOf,
  dueAtOf,
  idsOf,
  isFormLevel,
  type Workflow,
} from '../../domain/workflows/workflow.ts';
import { claimDocument, claimOf } from '../claims/mapping.ts';
import { clientFacets, EXPRESS, facets, peopleFacets, regionalListings, regionsOf } from './facets.ts';
import { formsDocument, formsOf } from './form-mapping.ts';

export type RequestVersion = Pick<WorkflowDocument, 'version' | 'trailHash' | 'edition'>;

export interface RequestDocuments {
  workflow: WorkflowDocument;
  /** The payload is the claim, or a custom request's forms. It is null for a custom request without forms. */
  payload: ClaimDocument | FormsDocument | null;
}

export interface StoredRequest extends Request, RequestVersion {
  documents: RequestDocuments;
}

export const searchTextOf = ({ requestNumber, title }: Pick<Workflow, 'requestNumber' | 'title'>): string =>
  [requestNumber, title].flatMap(spellingsOf).join('\n');

export function workflowDocument(
  { workflow, claim }: Pick<Request, 'workflow' | 'claim'>,
  { version, trailHash, edition }: RequestVersion,
): WorkflowDocument {
  const { requestId, templateType, status, initiator, isPrivate } = workflow;
  // A draft's approvers are not yet its viewers. They get a facet of their own, so that the draft is found when one
  // of them leaves and their work is handed over.
  const draftedIds =
    status === 'DRAFT' ? unique(idsOf(workflow.approvalLevels.flatMap(({ approvers }) => approvers))) : [];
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
    task: taskOf(workflow),
    facets: [
      ...(workflow.priority === 'EXPRESS' ? [EXPRESS] : []),
      ...clientFacets(workflow),
      ...listing,
      ...facets('drafted', draftedIds),
      ...facets('initiator', [initiator.userId]),
      ...peopleFacets(workflow),
      ...regionalListings(regionsOf(claim), [status]),
    ],
    searchText: searchTextOf(workflow),
  };
}

export const hasForms = ({ approvalLevels }: Workflow): boolean => approvalLevels.some(isFormLevel);

export function toStoredRequest(
  { workflow, claim, forms, fileHashes }: Request,
  requestVersion: RequestVersion,
): StoredRequest {
  const customForms =
    !claim && hasForms(workflow)
      ? formsDocument(workflow.requestId, requestVersion.version, forms, true)
      : null;
  const payload = claim
    ? claimDocument({ workflow, claim, forms, fileHashes }, requestVersion.version)
    : customForms;
  return {
    workflow,
    claim,
    forms,
    fileHashes,
    ...requestVersion,
    documents: { workflow: workflowDocument({ workflow, claim }, requestVersion), payload },
  };
}

export function workflowOf(document: WorkflowDocument): Workflow {
  const { _id, version, trailHash, edition, dueAt, nextAlertAt, task, facets, searchText, ...workflow } =
    document;
  return workflow;
}

export const isClaimDocument = (payload: RequestDocuments['payload']): payload is ClaimDocument =>
  payload !== null && 'dealer' in payload;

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
