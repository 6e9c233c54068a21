import { useQuery } from '@tanstack/preact-query';
import { useEffect, useRef, useState } from 'preact/hooks';
import { call } from '../../api/client.ts';
import { queries, refresh, useAll, type Loading } from '../../api/queries.ts';
import { route, type AnswerOf, type RouteName } from '../../api/routes.ts';
import { wasJustSent } from '../../api/send.ts';
import type {
  Action,
  Attachment,
  Claim,
  Completion,
  FieldDefinition,
  Level,
  Proposal,
  Revision,
  TrailEntry,
  Workflow,
} from '../../api/types.ts';
import { screenChanged } from '../../hooks/seen.ts';

/** The request on screen, as every part of its page gets it. */
export interface OpenRequest {
  requestId: string;
  workflow: Workflow;
  claim: Claim | null;
  fieldDefinitions: FieldDefinition[];
  proposalDetails: Proposal | null;
  completion: Completion | null;
  /**
   * Commands send this as `If-Match`, so that the server refuses them if the request has changed since it was
   * loaded.
   */
  etag: string;
  revisionCount: number;
  level: Level | undefined;
  may: (action: Action) => boolean;
  /** True if it waits for this user's proposal or expenses. */
  isFilling: boolean;
}

/** An address does not say whether its request is a claim. The first answer does, and that never changes. */
const knownClaims = new Set<string>();

async function readRequest(
  requestId: string,
): Promise<AnswerOf<'GET /workflows/:requestId'> | AnswerOf<'GET /dealer-claims/:requestId'>> {
  if (!knownClaims.has(requestId)) {
    const answer = await call(route('GET /workflows/:requestId', { requestId }));
    if (answer.data.templateType === 'CUSTOM') return answer;
    knownClaims.add(requestId);
  }
  return call(route('GET /dealer-claims/:requestId', { requestId }));
}

/** Everything shown comes from one answer, so its `ETag` applies to all of it. */
async function loadOpenRequest(requestId: string): Promise<OpenRequest> {
  const { data, etag } = await readRequest(requestId);
  const workflow = 'workflow' in data ? data.workflow : data;
  const may = (action: Action): boolean => workflow.allowedActions.includes(action);
  return {
    workflow,
    etag,
    claim: 'workflow' in data ? data : null,
    fieldDefinitions: data.fieldDefinitions,
    proposalDetails: data.proposalDetails,
    completion: data.completion,
    requestId: workflow.requestId,
    revisionCount: data.revisionCount,
    level: workflow.approvalLevels.find(({ status }) => status === 'PENDING'),
    may,
    isFilling: may('submitProposal') || may('submitCompletion'),
  };
}

const POLL_MS = 20_000;

/** The request is not cached between visits, so that nobody starts to read an older version. */
export const useOpenRequest = (id: string): Loading<OpenRequest> =>
  useQuery({
    queryKey: ['request', id],
    queryFn: () => loadOpenRequest(id),
    gcTime: 0,
    refetchInterval: POLL_MS,
  });

/**
 * Gives the version to show. While someone is deciding on a request, another person's change must not slip onto their
 * screen unnoticed. So it is held back, and `showLatest` is given until they ask for it.
 */
export function useShownVersion(latest: OpenRequest): {
  shown: OpenRequest;
  showLatest: (() => void) | null;
} {
  const kept = useRef(latest);
  const [askedFor, ask] = useState('');
  const { requestId, etag, may } = kept.current;
  const isDeciding = may('approve') || document.querySelector('dialog[open]') !== null;
  const isHeld =
    latest.etag !== etag && isDeciding && askedFor !== latest.etag && !wasJustSent(requestId, etag);
  if (!isHeld) kept.current = latest;
  useEffect(() => {
    if (kept.current.etag === etag) return;
    screenChanged();
    for (const part of ['activities', 'attachments', 'revisions'] as const)
      void refresh(`GET /workflows/:requestId/${part}`);
  }, [kept.current.etag]);
  return { shown: kept.current, showLatest: isHeld ? () => ask(latest.etag) : null };
}

/** A form level is completed only by submitting its form. */
export const isFormLevel = ({ stepAction }: Level): boolean =>
  stepAction === 'DEALER_PROPOSAL' || stepAction === 'EXPENSE_CAPTURE';

/** A cost item or an expense. `counted` is its amount after the reviewers' cuts. */
export type Line = Omit<Completion['expenses'][number], 'expenseId'> & { itemId: string; counted: number };

export const linesOf = (form: Proposal | Completion | null): Line[] =>
  (form && 'costItems' in form
    ? form.costItems.map((item) => ({
        ...item,
        itemId: item.costItemId,
        description: item.itemDescription,
        date: null,
        billNumber: null,
      }))
    : (form?.expenses.map((expense) => ({ ...expense, itemId: expense.expenseId })) ?? [])
  ).map((line) => ({ ...line, counted: line.approvedAmount ?? line.amount }));

export const useTrail = ({ requestId }: OpenRequest): Loading<TrailEntry[]> =>
  useAll(route('GET /workflows/:requestId/activities', { requestId }));

export const useAttachments = ({ requestId }: OpenRequest): Loading<Attachment[]> =>
  useAll(route('GET /workflows/:requestId/attachments', { requestId }));

/** Takes a deleted file out of the lists on screen at once, so that nothing asks for it while they are read again. */
export const forgetAttachment = (goneId: string): void =>
  void queries.setQueriesData<Attachment[]>(
    { queryKey: ['GET /workflows/:requestId/attachments' satisfies RouteName] },
    (files) => files?.filter(({ attachmentId }) => attachmentId !== goneId),
  );

export const useRevisions = ({ requestId, revisionCount }: OpenRequest): Loading<Revision[]> =>
  useAll(route('GET /workflows/:requestId/revisions', { requestId }), { isOff: revisionCount === 0 });

const folded = (text?: string | null): string | undefined => text?.trim().replace(/\s+/g, ' ').toLowerCase();

export const isSameText = (one?: string | null, other?: string | null): boolean =>
  folded(one) === folded(other);
