import { MAIL_PREFERENCES } from '../../../models/vocabulary.ts';
import { object, oneOf } from '../../platform/shapes/shape.ts';
import { delegate, endDelegation, listDelegations } from '../../services/people/delegations.ts';
import { createUser, findUsers, updateUser } from '../../services/people/users.ts';
import { all, one, oneWithWarnings, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { dealerRoutes } from './dealer-routes.ts';
import { delegationView, meView, userView } from './present.ts';
import * as schemas from './schemas.ts';

export const peopleRoutes = [
  route({
    method: 'get',
    path: '/me',
    summary: 'Read your own user',
    needs: 'anyone',
    returns: one(meView),
    handle: ({ actor }) => Promise.resolve(actor),
  }),
  route({
    method: 'patch',
    path: '/me',
    summary: 'Choose when you get mail',
    needs: 'account.manage',
    ifMatch: 'your user',
    body: object({ mailPreference: oneOf(MAIL_PREFERENCES) }),
    returns: one(userView),
    handle: (call, { body }) => updateUser(call, call.actor.userId, body),
  }),
  route({
    method: 'get',
    path: '/users',
    summary: 'List or search users',
    needs: 'directory.read',
    query: schemas.directoryQuery,
    returns: paged(userView),
    handle: (call, { query }) => findUsers(call, { dealersOnly: false, search: query.q ?? undefined }, query),
  }),
  route({
    method: 'post',
    path: '/users',
    summary: 'Create a user',
    needs: 'users.write',
    body: schemas.newUser,
    status: 201,
    returns: one(userView),
    handle: (call, { body }) => createUser(call, body),
  }),
  route({
    method: 'patch',
    path: '/users/:userId',
    summary: 'Change or deactivate a user',
    needs: 'users.write',
    ifMatch: 'the user',
    params: schemas.userParams,
    body: schemas.userEdit,
    returns: oneWithWarnings(userView),
    handle: (call, { params, body }) => updateUser(call, params.userId, body),
  }),
  ...dealerRoutes,
  route({
    method: 'post',
    path: '/delegations',
    summary: 'Let someone decide your levels while you are away',
    needs: 'cover.write',
    body: schemas.newDelegation,
    status: 201,
    returns: one(delegationView),
    handle: (call, { body }) => delegate(call, body),
  }),
  route({
    method: 'get',
    path: '/delegations',
    summary: 'List the cover that you give or have',
    needs: 'account.manage',
    returns: all(delegationView),
    handle: listDelegations,
  }),
  route({
    method: 'delete',
    path: '/delegations/:delegationId',
    summary: 'End a delegation of yours',
    needs: 'account.manage',
    params: schemas.delegationParams,
    returns: one(delegationView),
    handle: (call, { params }) => endDelegation(call, params.delegationId),
  }),
];
