import { everyPage } from '../../services/paging.ts';
import { createDealer, findDealer, updateDealer } from '../../services/people/dealers.ts';
import { addMember, listMembers, removeMember } from '../../services/people/members.ts';
import { findDealers } from '../../services/people/users.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { all, one, oneWithWarnings, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { dealerColumns } from './columns.ts';
import { dealerView, memberView } from './present.ts';
import * as schemas from './schemas.ts';

export const dealerRoutes = [
  route({
    method: 'get',
    path: '/dealers',
    summary: 'List dealers by code',
    needs: 'directory.read',
    query: schemas.dealersQuery,
    returns: paged(dealerView),
    handle: (call, { query }) => findDealers(call, query),
  }),
  route({
    method: 'get',
    path: '/dealers/export',
    summary: 'Export every dealer that matches, without bank details',
    needs: 'directory.read',
    isHeavy: true,
    query: schemas.dealerExportQuery,
    returns: spreadsheet,
    handle: async (call, { query }) => {
      const pages = await everyPage((page) => findDealers(call, { ...query, ...page }));
      return exported('dealers', query.format, { columns: dealerColumns, pages });
    },
  }),
  route({
    method: 'get',
    path: '/dealers/search',
    summary: 'Search dealers',
    needs: 'directory.read',
    query: schemas.searchQuery,
    returns: paged(dealerView),
    handle: (call, { query }) => findDealers(call, query),
  }),
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode',
    summary: 'Find a dealer by code',
    needs: ['directory.read', 'business.read'],
    params: schemas.dealerCodeParams,
    query: schemas.dealerQuery,
    returns: one(dealerView),
    handle: (call, { params, query }) => findDealer(call, params, query),
  }),
  route({
    method: 'get',
    path: '/dealers/email/:email',
    summary: 'Find a dealer by e-mail',
    needs: ['directory.read', 'business.read'],
    params: schemas.emailParams,
    returns: one(dealerView),
    handle: (call, { params }) => findDealer(call, params),
  }),
  route({
    method: 'post',
    path: '/dealers',
    summary: 'Create a dealer',
    needs: 'dealers.write',
    body: schemas.newDealer,
    status: 201,
    returns: oneWithWarnings(dealerView),
    handle: (call, { body }) => createDealer(call, body),
  }),
  route({
    method: 'patch',
    path: '/dealers/code/:dealerCode',
    summary: 'Change, deactivate or reactivate a dealer',
    needs: 'dealers.write',
    ifMatch: 'the dealer',
    params: schemas.dealerCodeParams,
    body: schemas.dealerEdit,
    returns: oneWithWarnings(dealerView),
    handle: (call, { params, body }) => updateDealer(call, params.dealerCode, body),
  }),
  route({
    method: 'get',
    path: '/dealers/code/:dealerCode/members',
    summary: "List a dealer's members by name",
    needs: ['dealers.write', 'access.read', 'business.read'],
    params: schemas.dealerCodeParams,
    returns: all(memberView),
    handle: (call, { params }) => listMembers(call, params.dealerCode),
  }),
  route({
    method: 'post',
    path: '/dealers/code/:dealerCode/members',
    summary: 'Add a member to a dealer, or change their access',
    needs: ['dealers.write', 'members.write'],
    params: schemas.dealerCodeParams,
    body: schemas.newMember,
    status: 201,
    returns: oneWithWarnings(memberView),
    handle: (call, { params, body }) => addMember(call, params.dealerCode, body),
  }),
  route({
    method: 'delete',
    path: '/dealers/code/:dealerCode/members/:userId',
    summary: 'Remove a member from a dealer, with effect at once',
    needs: ['dealers.write', 'members.write'],
    params: schemas.memberParams,
    returns: one(memberView),
    handle: (call, { params }) => removeMember(call, params.dealerCode, params.userId),
  }),
];
