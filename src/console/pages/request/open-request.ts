import { useQuery } from '@tanstack/preact-query';
import { asApiError, read } from '../../api/client.ts';
import { useAll, type Loading } from '../../api/queries.ts';
import type {
  Action,
  TrailEntry,
  Claim,
  Completion,
  Level,
  Proposal,
  Workflow,
  WorkflowDetail,
} from '../../api/types.ts';

/** The request on screen, as every part of its page gets it. */
export interface OpenRequest {
  workflow: Workflow;
  claim: Claim | null;
  proposalDetails: Proposal | null;
  completion: Completion | null;
  /**
   * Commands send this as `If-Match`, so that the server refuses them if the request has changed since it was
   * loaded.
   */
  etag: string;
  path: string;
  claimPath: string;
  level: Level | undefined;
  may: (action: Action) => boolean;
}

/** Everything shown comes from one answer, so its `ETag` applies to all of it. */
async function loadOpenRequest(id: string): Promise<OpenRequest> {
  const { data, etag } = await read<Claim>(`/dealer-claims/${id}`).catch((error: unknown) => {
    if (asApiError(error).status !== 404) throw error;
    return read<WorkflowDetail>(`/workflows/${id}`);
  });
  const workflow = 'workflow' in data ? data.workflow : data;
  return {
    workflow,
    etag,
    claim: 'workflow' in data ? data : null,
    proposalDetails: data.proposalDetails,
    completion: data.completion,
    path: `/workflows/${workflow.requestId}`,
    claimPath: `/dealer-claims/${workflow.requestId}`,
    level: workflow.approvalLevels.find(({ status }) => status === 'PENDING'),
    may: (action) => workflow.allowedActions.includes(action),
  };
}

/**
 * The request is not cached between visits, and is not reloaded when the window regains focus or the network
 * returns. Otherwise it could change unnoticed just before someone approves it.
 */
export const useOpenRequest = (id: string): Loading<OpenRequest> =>
  useQuery({
    queryKey: ['request', id],
    queryFn: () => loadOpenRequest(encodeURIComponent(id)),
    gcTime: 0,
    refetchOnWindowFocus: false,
    refetchOnReconnect: false,
  });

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

export const useTrail = ({ path }: OpenRequest): Loading<TrailEntry[]> =>
  useAll<TrailEntry>(`${path}/activities`);
