import { MAIL_PREFERENCES } from '../../../models/vocabulary.ts';
import { object, oneOf } from '../../platform/shapes/shape.ts';
import { delegate, endDelegation, listDelegations } from '../../services/people/delegations.ts';
import { createUser, findDealer, findUsers, updateUser } from '../../services/people/users.ts';
import { all, one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { dealerView, delegationView, userView } from './present.ts';
import * as schemas from './schemas.ts';

export const peopleRoutes = [
  route({
    method: 'get',
    path: '/me',
    summary: 'Read your own user',
    returns: one(userView),
    handle: ({ actor }) => Promise.resolve(actor),
  }),
  route({
    method: 'patch',
    path: '/me',
    summary: 'Choose when you get mail',
    ifMatch: 'your user',
    body: object({ mailPreference: oneOf(MAIL_PREFERENCES) }),
    returns: one(userView),
    handle: (call, { body }) => updateUser(call, call.actor.userId, body),
  }),
  route({
    method: 'get',
    path: '/users',
    summary: 'List or search users',
    needs: 'STAFF',
    query: schemas.directoryQuery,
    returns: paged(userView),
    handle: (call, { query }) => findUsers(call, { dealersOnly: false, search: query.q ?? undefined }, query),
  }),
  route({
    method: 'post',
    path: '/users',
    summary: 'Create a user',
    needs: 'ADMIN',
    body: schemas.newUser,
    status: 201,
    returns: one(userView),
    handle: (call, { body }) => createUser(call, body),
  }),
  route({
    method: 'patch',
    path: '/users/:userId',
    summary: 'Change or deactivate a user',
    ifMatch: 'the user',
    needs: 'ADMIN',
    params: schemas.userParams,
    body: schemas.userEdit,
    returns: one(userView),
    handle: (call, { params, body }) => updateUser(call, params.userId, body),
  }),
  route({
    method: 'get',
    path: '/dealers',
    summary: 'List dealers by code',
    needs: 'STAFF',
    query: schemas.directoryQuery,
    returns: paged(dealerView),
    handle: (call, { query }) => findUsers(call, { dealersOnly: true, search: query.q ?? undefined }, query),
  }),
  route({
    method: 'get',
    path: '/dealers/search',
    summary: 'Search dealers',
    needs: 'STAFF',
    query: schemas.searchQuery,
    returns: paged(dealerView),
    handle: (call, { query }) => findUsers(call, { dealersOnly: true, search: query.q }, query),
  }),
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode',
    summary: 'Find a dealer by code',
    params: schemas.dealerCodeParams,
    returns: one(dealerView),
    handle: (call, { params }) => findDealer(call, params),
  }),
  route({
    method: 'get',
    path: '/dealers/email/:email',
    summary: 'Find a dealer by e-mail',
    params: schemas.emailParams,
    returns: one(dealerView),
    handle: (call, { params }) => findDealer(call, params),
  }),
  route({
    method: 'post',
    path: '/delegations',
    summary: 'Let someone decide your levels while you are away',
    needs: 'STAFF',
    body: schemas.newDelegation,
    status: 201,
    returns: one(delegationView),
    handle: (call, { body }) => delegate(call, body),
  }),
  route({
    method: 'get',
    path: '/delegations',
    summary: 'List the cover that you give or have',
    returns: all(delegationView),
    handle: listDelegations,
  }),
  route({
    method: 'delete',
    path: '/delegations/:delegationId',
    summary: 'End a delegation of yours',
    params: schemas.delegationParams,
    returns: one(delegationView),
    handle: (call, { params }) => endDelegation(call, params.delegationId),
  }),
];
