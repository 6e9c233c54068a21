import { LIMITS } from '../../domain/limits.ts';
import { groupBy } from '../../domain/lists.ts';
import {
  boolean,
  code,
  day,
  optionalText,
  positivePercentage,
  rupees,
  text,
} from '../../platform/shapes/fields.ts';
import { formatQuery, onlyDryRun, onlyPaging, pageQuery, tableQuery } from '../../platform/shapes/query.ts';
import {
  described,
  InvalidValue,
  list,
  maybe,
  object,
  optional,
  refined,
  type ShapesOf,
} from '../../platform/shapes/shape.ts';
import { allocate, allocateFromFile } from '../../services/budgets/allocations.ts';
import {
  listBudgetRows,
  listBudgets,
  listMovements,
  readBudget,
  type BudgetQuery,
} from '../../services/budgets/budgets.ts';
import { carryForward } from '../../services/budgets/carry-forward.ts';
import * as manage from '../../services/budgets/manage.ts';
import { everyPage } from '../../services/paging.ts';
import { exported, spreadsheet } from '../routing/exports.ts';
import { one, oneWithChanges, oneWithWarnings, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { budgetColumns } from './columns.ts';
import { allocationChangeView, budgetView, carryView, movementView } from './present.ts';

const name = text(LIMITS.nameLength);
const reason = text(LIMITS.remarkLength);
const optionalReason = optionalText(LIMITS.remarkLength);
const scope = {
  region: optionalText(LIMITS.nameLength),
  from: maybe(day),
  to: maybe(day),
  expiresOn: described(maybe(day), 'The last day on which money can be reserved. The budget closes after it'),
};

const newBudget = object({
  budgetCode: code,
  name,
  amount: rupees,
  ...scope,
  parentCode: described(maybe(code), 'The amount is taken from this budget'),
  dealerCode: described(maybe(code), "Makes it this dealer's allocation"),
} satisfies ShapesOf<manage.BudgetInput>);

const allocations = list(object({ dealerCode: code, amount: rupees }), { min: 1, max: LIMITS.allocations });

/** Joi's own test for repeats compares every pair, which takes seconds for thousands. */
const distinctAllocations = refined(allocations, (entries) => {
  const repeated = [...groupBy(entries, ({ dealerCode }) => dealerCode)].find(([, same]) => same.length > 1);
  return repeated ? new InvalidValue(`has the dealer ${repeated[0]} more than once`) : entries;
});

const filters = {
  parentCode: optional(code),
  dealerCode: optional(code),
  rootsOnly: described(optional(boolean), 'Only budgets without a parent'),
  q: described(
    optionalText(LIMITS.nameLength),
    "Part of a code or name, or of its dealer's, matched literally",
  ),
} satisfies ShapesOf<BudgetQuery>;

const params = object({ budgetCode: code });
const command = {
  method: 'post',
  params,
  ifMatch: 'the budget',
  returns: oneWithWarnings(budgetView),
} as const;

export const budgetRoutes = [
  route({
    method: 'post',
    path: '/budgets',
    summary: 'Create a budget: a root, a child or an allocation',
    needs: 'budgets.write',
    body: newBudget,
    status: 201,
    returns: command.returns,
    handle: (call, { body }) => manage.createBudget(call, body),
  }),
  route({
    method: 'get',
    path: '/budgets',
    summary: 'List budgets by code. A dealer lists its own allocations',
    needs: ['budgets.read', 'business.read'],
    query: object({ ...filters, ...pageQuery }),
    returns: paged(budgetView),
    handle: (call, { query }) => listBudgets(call, query),
  }),
  route({
    method: 'get',
    path: '/budgets/export',
    summary: 'Export every budget and allocation that matches, with its balances',
    needs: ['budgets.read', 'business.read'],
    isHeavy: true,
    query: object({ ...filters, ...formatQuery }),
    returns: spreadsheet,
    handle: async (call, { query }) => {
      const pages = await everyPage((page) => listBudgetRows(call, { ...query, ...page }));
      return exported('budgets', query.format, { columns: budgetColumns, pages });
    },
  }),
  route({
    method: 'get',
    path: '/budgets/:budgetCode',
    summary: 'Read a budget. A dealer reads its own allocation',
    needs: ['budgets.read', 'business.read'],
    params,
    returns: one(budgetView),
    handle: (call, { params }) => readBudget(call, params.budgetCode),
  }),
  route({
    ...command,
    method: 'patch',
    path: '/budgets/:budgetCode',
    summary: "Change a budget's name, region, period or expiry",
    needs: 'budgets.write',
    body: object({ name: optional(name), ...scope, reason: optionalReason }),
    handle: (call, { params, body }) => manage.editBudget(call, params.budgetCode, body),
  }),
  route({
    ...command,
    path: '/budgets/:budgetCode/adjust',
    summary: "Set a budget's amount. A child's difference comes from its parent, or goes back there",
    needs: 'budgets.write',
    body: object({ amount: described(rupees, 'The new amount, in rupees'), reason }),
    handle: (call, { params, body }) => manage.adjustBudget(call, params.budgetCode, body),
  }),
  route({
    ...command,
    path: '/budgets/:budgetCode/transfer',
    summary: 'Move money to a budget with the same parent, or between roots',
    needs: 'budgets.write',
    body: object({ toCode: code, amount: rupees, reason }),
    handle: (call, { params, body }) => manage.transferBudget(call, params.budgetCode, body),
  }),
  route({
    ...command,
    path: '/budgets/:budgetCode/allocations',
    summary: "Make or set each dealer's allocation under a budget, all or none",
    needs: 'budgets.write',
    isHeavy: true,
    query: onlyDryRun,
    body: object({ allocations: distinctAllocations, reason: optionalReason }),
    ifMatch: 'the dry run, or of the budget',
    returns: oneWithChanges(budgetView, allocationChangeView),
    handle: (call, { params, query, body }) =>
      allocate(
        call,
        params.budgetCode,
        body.allocations.map((entry, position) => ({ ...entry, path: `allocations.${position}` })),
        { ...query, reason: body.reason },
      ),
  }),
  route({
    ...command,
    path: '/budgets/:budgetCode/allocations/import',
    summary: 'Do the same from a CSV or XLSX file with the columns dealerCode and amount',
    needs: 'budgets.write',
    isHeavy: true,
    query: object({ reason: optionalReason, ...tableQuery }),
    takesFile: 'table',
    ifMatch: 'the dry run, or of the budget',
    returns: oneWithChanges(budgetView, allocationChangeView),
    handle: (call, { params, query, body }) =>
      allocateFromFile(call, params.budgetCode, { ...query, bytes: body as Buffer }),
  }),
  route({
    ...command,
    path: '/budgets/:budgetCode/close',
    summary: 'Close a budget and all below it',
    needs: 'budgets.write',
    isHeavy: true,
    body: object({ reason }),
    handle: (call, { params, body }) => manage.closeBudgetTree(call, params.budgetCode, body.reason),
  }),
  route({
    ...command,
    path: '/budgets/:budgetCode/carry-forward',
    summary:
      "Move a share of each dealer's unused money to its allocation in another budget, and close this one",
    needs: 'budgets.write',
    isHeavy: true,
    query: onlyDryRun,
    body: object({
      toCode: described(code, 'A budget with the same parent, or another root'),
      percent: described(positivePercentage, '50 carries half of what each allocation has available'),
      reason,
    }),
    ifMatch: 'the dry run, or of the budget',
    returns: oneWithChanges(budgetView, carryView),
    handle: (call, { params, query, body }) => carryForward(call, params.budgetCode, { ...body, ...query }),
  }),
  route({
    method: 'get',
    path: '/budgets/:budgetCode/movements',
    summary: "List a budget's ledger, oldest first, with the balances after each entry",
    needs: 'budgets.read',
    params,
    query: onlyPaging,
    returns: paged(movementView),
    handle: (call, { params, query }) => listMovements(call, params.budgetCode, query),
  }),
];
