import { openClaim } from '../../services/claims/open.ts';
import { viewRequest } from '../../services/requests/view.ts';
import { claimFormRoutes } from '../forms/routes.ts';
import { one } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { requestParams as params } from '../workflows/schemas.ts';
import { claimView } from './present.ts';
import { newClaim } from './schemas.ts';

const returns = one(claimView);

export const claimRoutes = [
  route({
    method: 'post',
    path: '/dealer-claims',
    summary: 'Open a claim for a dealer, or as a dealer under a programme',
    needs: 'requests.act',
    body: newClaim,
    status: 201,
    returns,
    handle: (call, { body }) => openClaim(call, body),
  }),
  route({
    method: 'get',
    path: '/dealer-claims/:requestId',
    summary: 'Read a claim',
    needs: ['requests.read', 'claims.read'],
    params,
    returns,
    handle: (call, { params }) => viewRequest(call, { ...params, claimsOnly: true }),
  }),
  ...claimFormRoutes,
];
