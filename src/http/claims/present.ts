import { FLAG_TYPES } from '../../../models/vocabulary.ts';
import { toRupees } from '../../domain/money.ts';
import { describeHold } from '../../domain/payments/dealer-hold.ts';
import { whyNotSettle } from '../../domain/settlement/rights.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { described, list, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import type { Call } from '../../services/context.ts';
import { asClaim, type RequestView } from '../../services/requests/view.ts';
import { formsFields, presentForms } from '../forms/present.ts';
import { claimRulesShape, presentClaimRules } from '../programmes/present.ts';
import { clientFields, definitionsShape, presentClientFacts } from '../requests/own-fields.ts';
import { amount, instant, person, string, view } from '../routing/views.ts';
import { billingFields, presentBilling } from '../settlement/present-billing.ts';
import { presentSettlement, settlementFields } from '../settlement/present.ts';
import { presentWorkflow, workflowFields, workflowView } from '../workflows/present.ts';
import { detailFields, presentDetails } from './details.ts';
import { budgetTracking, dealer, presentDealer, presentFigures } from './figures.ts';

const claimShape = object({
  requestId: string,
  requestNumber: string,
  ...detailFields,
  dealer,
  openedBy: person,
  programme: nullable(claimRulesShape),
  budget: described(
    nullable(
      object({
        budgetCode: string,
        name: string,
        isClosed: boolean,
        available: amount,
        availableAfter: described(amount, 'If the claim were approved as it stands. It can be negative'),
      }),
    ),
    'A dealer sees only its own allocation, and staff only a budget within their regions',
  ),
  budgetTracking,
  createdAt: instant,
  ...clientFields,
  fieldDefinitions: definitionsShape,
  workflow: object(workflowFields),
  ...formsFields,
  flags: list(
    object({
      type: oneOf(FLAG_TYPES),
      message: string,
      itemId: nullable(string),
      requestNumbers: list(string),
    }),
  ),
  ...settlementFields,
  ...billingFields,
  whyNotSettle: described(
    nullable(string),
    'For MANAGEMENT, while an invoice is unpaid: why you may not record a credit note',
  ),
  dealerHold: described(
    nullable(string),
    'For those who pay, while an invoice is unpaid: who put its dealer on hold, and why',
  ),
  dealerDebt: described(
    nullable(amount),
    'For the same: what the dealer owes from recoveries. A run nets it, and a credit note by hand does not',
  ),
});

export const claimView = view(
  'Claim',
  claimShape,
  (request: RequestView, call: Call) => {
    const { workflow, claim, forms, flags, outlook, billing, dealerHold, dealerDebtPaise } = asClaim(request);
    return {
      requestId: workflow.requestId,
      requestNumber: workflow.requestNumber,
      ...presentDetails(claim),
      dealer: presentDealer(claim.dealer),
      openedBy: workflow.openedBy ?? workflow.initiator,
      programme: claim.programme && presentClaimRules(claim.programme, claim.activityDate),
      budget: outlook && {
        budgetCode: outlook.budget.budgetCode,
        name: outlook.budget.name,
        isClosed: outlook.budget.isClosed,
        available: toRupees(outlook.availablePaise),
        availableAfter: toRupees(outlook.availableAfterPaise),
      },
      budgetTracking: presentFigures(claim.budgetTracking),
      createdAt: workflow.createdAt,
      ...presentClientFacts(workflow),
      fieldDefinitions: request.fieldDefinitions,
      workflow: presentWorkflow(request, call),
      ...presentForms(forms),
      flags,
      ...presentSettlement(claim, call),
      ...presentBilling(billing),
      whyNotSettle: whyNotSettle({ workflow, claim, dealerHold }, call.actor),
      dealerHold: dealerHold ? describeHold(dealerHold) : null,
      dealerDebt: dealerDebtPaise === undefined ? null : toRupees(dealerDebtPaise),
    };
  },
  workflowView.editionOf,
);
