import { LIMITS } from '../../domain/limits.ts';
import { code, day, optionalText, rupees, text } from '../../platform/shapes/fields.ts';
import { maybe, object } from '../../platform/shapes/shape.ts';
import { createBudget, findBudget, listBudgets, listMovements } from '../../services/budgets/budgets.ts';
import { onlyPaging } from '../../platform/shapes/query.ts';
import { one, paged } from '../replies.ts';
import { route } from '../route.ts';
import { budgetView, movementView } from './present.ts';

const newBudget = object({
  budgetCode: code,
  name: text(LIMITS.nameLength),
  amount: rupees,
  region: optionalText(LIMITS.nameLength),
  from: maybe(day),
  to: maybe(day),
});
const params = object({ budgetCode: code });
const needs = 'MANAGEMENT';

export const budgetRoutes = [
  route({
    method: 'post',
    path: '/budgets',
    summary: 'Create a budget',
    needs,
    body: newBudget,
    status: 201,
    returns: one(budgetView),
    handle: (call, { body }) => createBudget(call, body),
  }),
  route({
    method: 'get',
    path: '/budgets',
    summary: 'List budgets by code',
    needs,
    query: onlyPaging,
    returns: paged(budgetView),
    handle: (call, { query }) => listBudgets(call, query),
  }),
  route({
    method: 'get',
    path: '/budgets/:budgetCode',
    summary: 'Read a budget and what is left of it',
    needs,
    params,
    returns: one(budgetView),
    handle: (call, { params }) => findBudget(call, params.budgetCode),
  }),
  route({
    method: 'get',
    path: '/budgets/:budgetCode/movements',
    summary: "List a budget's ledger, oldest first, with the balances after each entry",
    needs,
    params,
    query: onlyPaging,
    returns: paged(movementView),
    handle: (call, { params, query }) => listMovements(call, params.budgetCode, query),
  }),
];
