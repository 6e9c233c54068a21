import { claimFields, type ClaimDocument } from '../../../models/dealer-claim.ts';
import { settlementStateOf, type Claim } from '../../domain/claims/claim.ts';
import { settledOnOf } from '../../domain/claims/dates.ts';
import { fingerprintsOf } from '../../domain/claims/duplicates.ts';
import { unique } from '../../domain/lists.ts';
import type { ClaimRequest } from '../../domain/requests/request.ts';
import { foldCase } from '../../domain/text.ts';
import {
  currentLevelOf,
  dueAtOf,
  isCancelledOrRejected,
  pendingWithIds,
  type Workflow,
} from '../../domain/workflows/workflow.ts';
import { clientFacets, facets, peopleFacets, regionsOf, storedViewersOf } from '../requests/facets.ts';
import { formsDocument } from '../requests/form-mapping.ts';
import { settlementFacetsOf } from '../settlement/facets.ts';
import { filterFacetsOf } from './filters.ts';
import { searchPhrasesOf } from './phrases.ts';

const CLAIM_KEYS = Object.keys(claimFields) as (keyof Claim)[];

/** A projection of the claim's own fields, without the voided documents. */
export const LISTED_CLAIM_FIELDS = Object.fromEntries(
  CLAIM_KEYS.filter((key) => key !== 'voided').map((key) => [key, 1]),
);

/** A field that was added after the claim was stored reads as null. */
export function claimOf(document: ClaimDocument): Claim {
  const claim: Partial<Record<keyof Claim, unknown>> = {};
  for (const key of CLAIM_KEYS) claim[key] = document[key] ?? null;
  return claim as Claim;
}

export function waitingFields(workflow: Workflow): Pick<ClaimDocument, 'levelName' | 'waitingSince'> {
  const level = currentLevelOf(workflow);
  if (!level) return { levelName: null, waitingSince: null };
  return { levelName: level.levelName, waitingSince: level.clock?.startedAt ?? workflow.createdAt };
}

export function claimDocument(
  { workflow, claim, forms, fileHashes }: ClaimRequest,
  version: number,
): ClaimDocument {
  const { requestId, requestNumber, title, status, currentLevel, createdAt, decidedAt } = workflow;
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
  const { levelName, waitingSince } = waitingFields(workflow);
  const derived = {
    _id: requestId,
    requestId,
    requestNumber,
    version,
    title,
    status,
    currentLevel,
    levelName,
    waitingSince,
    createdAt,
    decidedAt,
    updatedAt: workflow.updatedAt,
    externalId: workflow.externalId ?? null,
    fields: workflow.fields ?? null,
    activityKey: foldCase(claim.activityType),
    settlementState: settlementStateOf(claim),
    settledOn: settledOnOf(claim),
    proposal,
    completion,
    revisionCount,
    revisionBytes,
    fileHashes,
    dueAt: dueAtOf(workflow),
    viewerIds: storedViewersOf({ workflow, claim }),
    pendingWithIds: pendingWithIds(workflow),

    lineAmounts: unique(
      [...costItems, ...(completion?.expenses ?? [])].map(({ amountPaise }) => amountPaise),
    ),
    searchPhrases: searchPhrasesOf(workflow, claim.dealer),
    facets: [...clientFacets(workflow), ...peopleFacets(workflow)],
  };
  // Spreading into an object this large took a tenth of an import's time, so this assigns instead.
  const document: ClaimDocument = Object.assign(derived, claim);
  document.facets.push(
    ...filterFacetsOf(document),
    ...facets('item', unique(costItems.flatMap(({ category }) => category ?? []))),
    ...(isLive ? fingerprintsOf([claim.dealer.userId], forms, fileHashes) : []),
    ...settlementFacetsOf({ workflow, claim }),
    ...facets('region', regionsOf(claim)),
  );
  return document;
}
