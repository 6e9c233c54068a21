import { handOverPerson } from '../../services/people/handover.ts';
import * as manage from '../../services/workflows/manage.ts';
import { one } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { handoverReply } from './present-item-result.ts';
import { workflowView } from './present.ts';
import * as schemas from './schemas.ts';

const command = { method: 'post', params: schemas.requestParams, returns: one(workflowView) } as const;

export const manageRoutes = [
  route({
    ...command,
    path: '/workflows/:requestId/approvers/at-level',
    summary: 'Add an approver as a new level',
    needs: 'requests.act',
    body: schemas.addition,
    handle: (call, { params, body }) => manage.addApprover(call, { ...params, ...body }),
  }),
  route({
    ...command,
    method: 'delete',
    path: '/workflows/:requestId/levels/:levelId',
    summary: 'Take an added approver off before they have decided',
    needs: 'requests.act',
    params: schemas.levelParams,
    handle: (call, { params }) => manage.removeLevel(call, params),
  }),
  route({
    ...command,
    path: '/workflows/:requestId/levels/:levelId/reassign',
    summary: 'Give a level to someone else',
    needs: 'requests.act',
    params: schemas.levelParams,
    body: schemas.reassignment,
    handle: (call, { params, body }) => manage.reassign(call, { ...params, ...body }),
  }),
  route({
    method: 'post',
    path: '/handovers',
    summary: "Give a leaver's levels, requests and places in templates to someone else",
    needs: 'users.write',
    isHeavy: true,
    body: schemas.handover,
    returns: handoverReply,
    handle: (call, { body }) => handOverPerson(call, body),
  }),
  route({
    ...command,
    path: '/workflows/:requestId/spectators',
    summary: 'Let someone follow the request',
    needs: 'requests.act',
    body: schemas.spectator,
    handle: (call, { params, body }) => manage.addSpectator(call, { ...params, ...body }),
  }),
  route({
    ...command,
    method: 'delete',
    path: '/workflows/:requestId/spectators/:userId',
    summary: 'Remove a spectator',
    needs: 'requests.act',
    params: schemas.spectatorParams,
    handle: (call, { params }) => manage.removeSpectator(call, params),
  }),
  route({
    ...command,
    path: '/workflows/:requestId/comments',
    summary: "Add a comment to the request's trail",
    needs: 'requests.act',
    body: schemas.comment,
    handle: (call, { params, body }) => manage.comment(call, { ...params, ...body }),
  }),
  route({
    ...command,
    path: '/workflows/:requestId/pause',
    summary: 'Pause the request and its clock',
    needs: 'requests.act',
    body: schemas.withReason,
    handle: (call, { params, body }) => manage.pause(call, { ...params, ...body }),
  }),
  route({
    ...command,
    path: '/workflows/:requestId/resume',
    summary: 'Resume a paused request',
    needs: 'requests.act',
    handle: (call, { params }) => manage.resume(call, params),
  }),
  route({
    ...command,
    path: '/workflows/:requestId/cancel',
    summary: 'Cancel the request',
    needs: 'requests.act',
    body: schemas.withReason,
    handle: (call, { params, body }) => manage.cancel(call, { ...params, ...body }),
  }),
  route({
    ...command,
    path: '/workflows/:requestId/close',
    summary: 'Close a decided or cancelled request',
    needs: 'requests.act',
    body: schemas.closing,
    handle: (call, { params, body }) => manage.close(call, { ...params, ...body }),
  }),
];
