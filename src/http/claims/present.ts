import { FLAG_TYPES } from '../../../models/vocabulary.ts';
import type { ClaimDetails } from '../../domain/claims/claim.ts';
import { list, nullable, object, oneOf, type ShapesOf } from '../../platform/shapes/shape.ts';
import { asClaim, type RequestView } from '../../services/requests/view.ts';
import { formsFields, presentForms } from '../forms/present.ts';
import { presentSettlement, settlementFields } from '../settlement/present.ts';
import { instant, pickFields, string, view } from '../views.ts';
import { presentWorkflow, workflowFields, workflowView } from '../workflows/present.ts';
import { budgetTracking, dealer, presentDealer, presentFigures } from './figures.ts';

/** Every detail of a claim is shown as it was entered. */
const detailFields = { activityType: string, budgetCode: nullable(string) } satisfies ShapesOf<ClaimDetails>;

const claimShape = object({
  requestId: string,
  requestNumber: string,
  ...detailFields,
  dealer,
  budgetTracking,
  createdAt: instant,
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
});

export const claimView = {
  ...view('Claim', claimShape, (request: RequestView, call) => {
    const { workflow, claim, forms, flags } = asClaim(request);
    return {
      requestId: workflow.requestId,
      requestNumber: workflow.requestNumber,
      ...pickFields(detailFields, claim),
      dealer: presentDealer(claim.dealer),
      budgetTracking: presentFigures(claim.budgetTracking),
      createdAt: workflow.createdAt,
      workflow: presentWorkflow(request, call),
      ...presentForms(forms),
      flags,
      ...presentSettlement(claim),
    };
  }),
  editionOf: workflowView.editionOf,
};
