import { trackBudget } from '../claims/budget-tracking.ts';
import type { Claim } from '../claims/claim.ts';
import { overrunLevel } from '../claims/overrun.ts';
import { askedTotal, formKindOf, type Forms } from '../forms/form.ts';
import type { Revision } from '../forms/revisions.ts';
import type { PayloadRules, WorkflowEvent, WorkflowResult } from '../workflows/event.ts';
import { formLevelBefore, isDecided, type Workflow } from '../workflows/workflow.ts';

/** A workflow with its payload. Every command loads, changes and saves it as a whole. */
export interface Request {
  workflow: Workflow;
  forms: Forms;
  claim: Claim | null;
  /** The SHA-256 of each attached file. Kept for claims only, to flag a file that is used twice. */
  fileHashes: string[];
}

export interface ClaimRequest extends Request {
  claim: Claim;
}

export interface CommandResult {
  request: Request;
  events: WorkflowEvent[];
  revision?: Revision | null;
}

export const isClaim = <R extends Request>(request: R): request is R & ClaimRequest => request.claim !== null;

export function payloadRules({ workflow, forms, claim }: Request): PayloadRules {
  return {
    applies: (level) => {
      const formLevel = level.condition && formLevelBefore(workflow, level);
      return (
        !level.condition ||
        !formLevel ||
        askedTotal(forms[formKindOf(formLevel)]) > level.condition.totalOverPaise
      );
    },
    extraLevel: (passed) => overrunLevel(passed, forms, claim),
    // Nobody can report what an activity cost before it has taken place.
    clockWaitsFor: ({ stepAction }) =>
      stepAction === 'EXPENSE_CAPTURE' ? (claim?.activityDate ?? null) : null,
  };
}

/** Puts the changed workflow into the request, and recomputes a claim's figures from it. */
export function applyWorkflowResult(request: Request, { workflow, events }: WorkflowResult): CommandResult {
  const { claim, forms } = request;
  // Figures are final once a request is decided; an imported claim has no levels to derive them from.
  const tracked =
    claim && !isDecided(request.workflow)
      ? { ...claim, budgetTracking: trackBudget(workflow, forms, claim.programme) }
      : claim;
  return { request: { ...request, workflow, claim: tracked }, events };
}
