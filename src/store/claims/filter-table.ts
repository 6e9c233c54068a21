// Each claim filter is declared once, in CLAIM_FILTERS. Its query parameter, its type, its MongoDB
// condition, its facet, the planner's estimate and its place in the search blocks all come from that declaration.
import { SETTLEMENT_STATES } from '../../../models/vocabulary.ts';
import { addDays, dayOf, endOfDay, startOfDay } from '../../domain/calendar/days.ts';
import { AGES } from '../../domain/kpis/money-reports.ts';
import { LIMITS } from '../../domain/limits.ts';
import { regionName, stateName } from '../../domain/people/places.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import { foldCase } from '../../domain/text.ts';
import { RUNNING_STATUSES } from '../../domain/workflows/workflow.ts';
import { firstIdAt } from '../../platform/ids.ts';
import { boolean, code, optionalText, text } from '../../platform/shapes/fields.ts';
import { commaList, placeQuery, range, requestQuery } from '../../platform/shapes/query.ts';
import { described, oneOf, optional } from '../../platform/shapes/shape.ts';
import { anyOf } from '../database/batching.ts';
import { breachFilter } from '../requests/breach.ts';
import { facets } from '../requests/facets.ts';
import {
  amountCondition,
  categoryAmountCondition,
  categoryCondition,
  facetCondition,
  idCondition,
  textCondition,
} from './conditions.ts';
import { amountFilter, filter, textFilter } from './filter-kinds.ts';
import { phraseCondition } from './phrases.ts';

/** The filters that are likeliest to be narrow come first, because the planner takes the first of equal choices. */
export const CLAIM_FILTERS = {
  pendingWith: filter({
    parameter: requestQuery.pendingWith,
    conditions: (_emails, { pendingWithIds }) => [
      facetCondition(facets('pending', pendingWithIds), { pendingWithIds: anyOf(pendingWithIds) }),
    ],
    sampled: ['facets'],
    inBlocks: { facetKinds: ['pending'] },
  }),
  dealerCode: textFilter('dealer.code', { facet: 'dealer', inBlocks: true }, commaList(code)),
  state: textFilter('dealer.state', { index: 'state', inBlocks: true }, placeQuery.state, stateName),
  region: textFilter('dealer.region', { index: 'region', inBlocks: true }, placeQuery.region, regionName),
  category: filter({
    parameter: commaList(text(LIMITS.categoryLength), true),
    conditions: (_given, { categories = [] }) => [categoryCondition(categories)],
    sampled: ['completion.expenses.category'],
    inBlocks: {},
  }),
  categoryAmount: filter({
    parameter: range,
    conditions: (bounds, { categories = refuse(invalid('categoryAmount', 'needs category')) }) => {
      // A claim utilizes at least what it spends in one category. Adding that condition changes no result, but lets a
      // scan of the index on amounts start further on.
      const min = Math.max(bounds.gt ?? 0, bounds.gte ?? 0);
      const utilized = min > 0 ? [amountCondition('utilizedBudget', { gte: min })] : [];
      return [categoryAmountCondition(categories, bounds), ...utilized];
    },
    sampled: ['completion.expenses.categoryTotalPaise'],
    inBlocks: {},
  }),
  utilizedBudget: amountFilter('utilizedBudget'),
  approvedBudget: amountFilter('approvedBudget'),
  status: textFilter('status', { facet: 'status', inBlocks: true }, requestQuery.status),
  activityType: textFilter(
    'activityKey',
    { facet: 'activity', inBlocks: true },
    commaList(text(LIMITS.nameLength), true),
    foldCase,
  ),
  settlementState: textFilter(
    'settlementState',
    { facet: 'settlement', inBlocks: true },
    commaList(oneOf(SETTLEMENT_STATES)),
  ),
  budgetCode: textFilter('budgetCode', { facet: 'budget', inBlocks: true }, commaList(code)),
  underBudget: filter({
    parameter: described(commaList(code), 'Claims on this budget or on any below it'),
    conditions: (codes) => [
      facetCondition([...facets('budget', codes), ...facets('under', codes)], {
        $or: [{ budgetCode: anyOf(codes) }, { budgetPath: anyOf(codes) }],
      }),
    ],
    sampled: ['facets'],
    facetsOf: ({ budgetPath }) => facets('under', budgetPath?.slice(0, -1) ?? []),
    inBlocks: { facetKinds: ['budget', 'under'] },
  }),
  programmeCode: textFilter('programmeCode', { facet: 'programme', inBlocks: true }, commaList(code)),
  overspent: filter({
    parameter: described(optional(boolean), 'Whether the expenses exceed the approved budget'),
    conditions: (overspent) => [
      overspent
        ? facetCondition(['overspent'], { 'budgetTracking.variance': { $lt: 0 } })
        : {
            filter: { 'budgetTracking.variance': { $gte: 0 } },
            estimate: (row) => !row.facets.includes('overspent'),
            blockTest: { facets: ['overspent'], isNegated: true },
          },
    ],
    sampled: ['facets'],
    facetsOf: ({ budgetTracking }) => (budgetTracking.variance < 0 ? ['overspent'] : []),
    inBlocks: { facetKinds: ['overspent'] },
  }),
  q: filter({
    parameter: described(
      optionalText(LIMITS.titleLength),
      "Text that starts at a word of the number, the title, or the dealer's code or name",
    ),
    conditions: (wanted) => (wanted === null ? [] : [phraseCondition(wanted)]),
    sampled: ['searchPhrases'],
  }),
  breached: filter({
    parameter: requestQuery.breached,
    conditions: (breached, { now }) => [
      // Only a running request has a deadline. Adding that condition lets an index leave out all others.
      ...(breached ? [textCondition('status', { facet: 'status' }, RUNNING_STATUSES)] : []),
      {
        filter: breachFilter({ breached, now }),
        estimate: ({ dueAt }) => (dueAt !== null && dueAt <= now) === breached,
      },
    ],
    sampled: ['dueAt'],
  }),
  daysSinceApproval: filter({
    parameter: described(
      optional(oneOf(AGES.map(([name]) => name))),
      'Unpaid claims in one group of the ageing KPI',
    ),
    conditions: (age, { now, zone }) => {
      const position = AGES.findIndex(([name]) => name === age);
      const startAfter = (days: number): Date =>
        days === Infinity ? new Date(0) : startOfDay(addDays(dayOf(now, zone), -days), zone);
      const since = startAfter(AGES[position]?.[1] ?? 0);
      const before = startAfter(AGES[position - 1]?.[1] ?? -366);
      return [
        textCondition('settlementState', { facet: 'settlement' }, [
          'AWAITING_INVOICE',
          'AWAITING_CREDIT_NOTE',
        ]),
        {
          filter: { decidedAt: { $gte: since, $lt: before } },
          estimate: ({ decidedAt }) => decidedAt !== null && since <= decidedAt && decidedAt < before,
        },
      ];
    },
    sampled: ['decidedAt'],
  }),
  from: filter({
    parameter: requestQuery.from,
    conditions: (day, { zone }) => [idCondition('$gte', firstIdAt(startOfDay(day, zone)))],
    sampled: [],
    inBlocks: {},
  }),
  to: filter({
    parameter: requestQuery.to,
    conditions: (day, { zone }) => [idCondition('$lt', firstIdAt(endOfDay(day, zone)))],
    sampled: [],
    inBlocks: {},
  }),
};
