import { ApiError, read, type Command } from '../../api/client.ts';
import type {
  Action,
  Claim,
  Completion,
  Level,
  Proposal,
  Workflow,
  WorkflowDetail,
} from '../../api/types.ts';
import type { FormState } from '../../hooks/form.ts';

export interface Loaded {
  workflow: Workflow;
  proposalDetails: Proposal | null;
  completion: Completion | null;
  claim: Claim | null;
  etag: string;
}

/** The request on screen, as every part of its page gets it. */
export interface OpenRequest extends Loaded {
  path: string;
  level: Level | undefined;
  may: (action: Action) => boolean;
  /** Sends a command on the edition that is on screen, then shows the new one. */
  command: (form: FormState, command: Command) => Promise<void>;
  reload: () => void;
}

/** Everything shown comes from one answer, so its `ETag` applies to all of it. */
export async function loadRequest(id: string): Promise<Loaded> {
  const { data: workflow, etag } = await read<WorkflowDetail>(`/workflows/${id}`);
  if (!workflow.claim)
    return {
      workflow,
      proposalDetails: workflow.proposalDetails,
      completion: workflow.completion,
      claim: null,
      etag,
    };
  const claim = await read<Claim>(`/dealer-claims/${id}`);
  return { ...claim.data, claim: claim.data, etag: claim.etag };
}

export function openRequest(
  loaded: Loaded,
  reload: () => void,
  setOutdated: (isOutdated: boolean) => void,
): OpenRequest {
  const { requestId, approvalLevels, allowedActions } = loaded.workflow;
  return {
    ...loaded,
    reload,
    path: `/workflows/${requestId}`,
    level: approvalLevels.find(({ status }) => status === 'PENDING'),
    may: (action) => allowedActions.includes(action),
    command: async (form, command) => {
      setOutdated(false);
      try {
        await form.send({ ...command, etag: loaded.etag });
        reload();
      } catch (error) {
        if (!(error instanceof ApiError) || error.status !== 412) throw error;
        setOutdated(true);
        reload();
        throw new ApiError({
          status: 412,
          detail: 'Nothing was sent, because the request had changed. Look at it again first.',
        });
      }
    },
  };
}

/** A form level is completed only by submitting its form. */
export const isFormLevel = ({ stepAction }: Level): boolean =>
  stepAction === 'DEALER_PROPOSAL' || stepAction === 'EXPENSE_CAPTURE';

/** A cost item or an expense. */
export type Line = Omit<Completion['expenses'][number], 'expenseId'> & { itemId: string };

export const linesOf = (form: Proposal | Completion | null): Line[] =>
  form && 'costItems' in form
    ? form.costItems.map((item) => ({
        ...item,
        itemId: item.costItemId,
        description: item.itemDescription,
        date: null,
        billNumber: null,
      }))
    : (form?.expenses.map((expense) => ({ ...expense, itemId: expense.expenseId })) ?? []);
