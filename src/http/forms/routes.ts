import { LIMITS } from '../../domain/limits.ts';
import { integer } from '../../platform/shapes/fields.ts';
import { pageQuery } from '../../platform/shapes/query.ts';
import { described, object, optional } from '../../platform/shapes/shape.ts';
import { findRevisions } from '../../services/requests/history.ts';
import type { RequestView } from '../../services/requests/view.ts';
import { submit } from '../../services/workflows/decide.ts';
import { claimView } from '../claims/present.ts';
import { one, paged, type Reply } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { workflowView } from '../workflows/present.ts';
import { requestParams as params } from '../workflows/schemas.ts';
import { revisionView } from './present.ts';
import { completion, completionIn, proposal, proposalIn } from './schemas.ts';

/** Claims and custom requests take their forms in the same way, each under its own path. */
function formRoutes<Base extends '/workflows' | '/dealer-claims', Answer>(
  base: Base,
  returns: Reply<RequestView, Answer>,
) {
  const claimsOnly = base === '/dealer-claims';
  return [
    route({
      method: 'post',
      path: `${base}/:requestId/proposal`,
      summary: 'Submit the proposal, which completes its level',
      needs: 'requests.act',
      params,
      body: proposal,
      returns,
      handle: (call, { params, body }) => submit(call, { ...params, claimsOnly }, proposalIn(body)),
    }),
    route({
      method: 'post',
      path: `${base}/:requestId/completion`,
      summary: 'Submit the expenses, which completes their level',
      needs: 'requests.act',
      params,
      body: completion,
      returns,
      handle: (call, { params, body }) => submit(call, { ...params, claimsOnly }, completionIn(body)),
    }),
    route({
      method: 'get',
      path: `${base}/:requestId/revisions`,
      summary: 'List the earlier versions of the forms, oldest first',
      needs: ['requests.read', 'claims.read'],
      params,
      query: object({
        ...pageQuery,
        limit: described(optional(integer(1, LIMITS.pageSize)), 'Without it, all come in one page'),
      }),
      returns: paged(revisionView),
      handle: (call, { params, query }) => findRevisions(call, { ...params, claimsOnly }, query),
    }),
  ];
}

export const workflowFormRoutes = formRoutes('/workflows', one(workflowView));
export const claimFormRoutes = formRoutes('/dealer-claims', one(claimView));
