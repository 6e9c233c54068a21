import { approve, approveMany, reject, skip } from '../../services/workflows/decide.ts';
import { workflowFormRoutes } from '../forms/routes.ts';
import { editionsIn } from '../routing/read-input.ts';
import { all, one } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { itemResultView } from './present-item-result.ts';
import { workflowView } from './present.ts';
import { approval, bulkApproval, levelParams as params, rejection, withReason } from './schemas.ts';

const returns = one(workflowView);

export const decisionRoutes = [
  route({
    method: 'post',
    path: '/workflows/:requestId/levels/:levelId/approve',
    summary: 'Approve the level that is waiting for you, and cut or decline lines',
    needs: 'requests.act',
    params,
    body: approval,
    returns,
    handle: (call, { params, body }) => approve(call, { ...params, ...body }),
  }),
  route({
    method: 'post',
    path: '/workflows/:requestId/levels/:levelId/reject',
    summary: 'Reject the level that is waiting for you',
    needs: 'requests.act',
    params,
    body: rejection,
    returns,
    handle: (call, { params, body }) => reject(call, { ...params, ...body }),
  }),
  route({
    method: 'post',
    path: '/workflows/:requestId/levels/:levelId/skip',
    summary: 'Skip the current level',
    needs: 'requests.act',
    params,
    body: withReason,
    returns,
    handle: (call, { params, body }) => skip(call, { ...params, ...body }),
  }),
  route({
    method: 'post',
    path: '/workflows/bulk-approve',
    summary: 'Approve many levels, with a result for each',
    needs: 'requests.act',
    isHeavy: true,
    body: bulkApproval,
    returns: all(itemResultView),
    handle: (call, { body }) =>
      approveMany(
        call,
        body.items.map((item) => ({
          ...item,
          comments: item.comments ?? body.comments,
          editions: editionsIn(item.ifMatch),
        })),
      ),
  }),
  ...workflowFormRoutes,
];
