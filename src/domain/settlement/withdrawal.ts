import type { Actor } from '../access/actor.ts';
import { checkPermission } from '../access/permissions.ts';
import { checkReach } from '../access/reach.ts';
import { figuresFor } from '../claims/budget-tracking.ts';
import { conflict, refuseIf, type Refusal } from '../refusal.ts';
import type { ClaimRequest, CommandResult } from '../requests/request.ts';
import { newEvent, type CommandContext } from '../workflows/event.ts';
import { finishWorkflow } from '../workflows/routing.ts';
import { checkNotInRun, type ClaimState } from './rights.ts';

export function whyCannotWithdraw({ workflow, claim }: ClaimState, actor: Actor): Refusal | null {
  const refusal =
    checkPermission(actor, 'claims.withdraw') ?? checkReach(actor, claim.dealer.region, 'withdraw claims');
  if (refusal) return refusal;
  if (workflow.status !== 'APPROVED')
    return conflict('WRONG_STATUS', 'Only a claim that stands approved can be withdrawn.');
  if (claim.paidBeforeImport)
    return conflict('WRONG_SETTLEMENT_STATE', 'The claim was paid before it was imported.');
  return claim.invoice
    ? (checkNotInRun(claim) ??
        conflict('WRONG_SETTLEMENT_STATE', 'The claim has an invoice. Void that first.'))
    : null;
}

/** Cancels a claim after its approval. Its budget then gets the money back. */
export function withdraw(request: ClaimRequest, reason: string, context: CommandContext): CommandResult {
  const { claim } = request;
  const { actor } = context;
  refuseIf(whyCannotWithdraw(request, actor));
  const { proposedBudget, payableAmount } = claim.budgetTracking;
  const { workflow, events } = finishWorkflow(request.workflow, 'CANCELLED', actor, reason, context);
  return {
    request: {
      ...request,
      workflow,
      claim: { ...claim, budgetTracking: figuresFor('CANCELLED', proposedBudget, 0, 0) },
    },
    events: [
      newEvent('CLAIM_WITHDRAWN', actor, { remarks: reason, details: { amountPaise: payableAmount } }),
      ...events,
    ],
  };
}
