// Each claim filter is declared once, in CLAIM_FILTERS. Its query parameter, its type, its MongoDB
// condition, its facet, the planner's estimate and its place in the search blocks all come from that declaration.
import { SETTLEMENT_STATES } from '../../../models/vocabulary.ts';
import { endOfDay, spanOf, startOfDay } from '../../domain/calendar/days.ts';
import { UNPAID_STATES } from '../../domain/claims/claim.ts';
import { DATE_BASES } from '../../domain/claims/dates.ts';
import { namesOf, spanOfAgeGroup, UNPAID_AGES, WAITING_AGES } from '../../domain/kpis/ages.ts';
import { LIMITS } from '../../domain/limits.ts';
import { regionName, stateName } from '../../domain/people/places.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import { foldCase } from '../../domain/text.ts';
import { RUNNING_STATUSES } from '../../domain/workflows/workflow.ts';
import { firstIdAt } from '../../platform/ids.ts';
import { boolean, code, optionalText, text } from '../../platform/shapes/fields.ts';
import { commaList, placeQuery, range, requestQuery } from '../../platform/shapes/query.ts';
import { described, oneOf, optional } from '../../platform/shapes/shape.ts';
import { anyOf } from '../database/filters.ts';
import { breachFilter } from '../requests/breach.ts';
import { facets, fieldFacets } from '../requests/facets.ts';
import {
  absentCondition,
  amountCondition,
  approvedCondition,
  categoryAmountCondition,
  categoryCondition,
  facetCondition,
  idCondition,
  instantCondition,
  settledCondition,
  textCondition,
} from './conditions.ts';
import { amountFilter, filter, textFilter } from './filter-kinds.ts';
import { phraseCondition } from './phrases.ts';

/** Only a running request has a level or a deadline. Adding this to a filter on those lets an index leave out the rest. */
const IS_RUNNING = textCondition('status', { facet: 'status' }, RUNNING_STATUSES);

const MAY_BE_ABSENT = {
  region: 'dealer.region',
  state: 'dealer.state',
  budget: 'budgetCode',
  programme: 'programmeCode',
} as const;

/** The filters that are likeliest to be narrow come first, because the planner takes the first of equal choices. */
export const CLAIM_FILTERS = {
  externalId: filter({
    parameter: requestQuery.externalId,
    conditions: (ids) => [facetCondition(facets('external', ids))],
    sampled: ['facets'],
  }),
  pendingWith: filter({
    parameter: requestQuery.pendingWith,
    conditions: (_emails, { pendingWithIds }) => [
      facetCondition(facets('pending', pendingWithIds), { pendingWithIds: anyOf(pendingWithIds) }),
    ],
    sampled: ['facets'],
    inBlocks: { facetKinds: ['pending'] },
  }),
  dealerCode: textFilter('dealer.code', { facet: 'dealer', inBlocks: true }, commaList(code)),
  field: filter({
    parameter: requestQuery.field,
    conditions: (_given, { wantedFields }) =>
      wantedFields.map(([key, values]) => facetCondition(fieldFacets(key, values))),
    sampled: ['facets'],
  }),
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
  templateCode: filter({
    parameter: requestQuery.templateCode,
    conditions: (codes) => [facetCondition(facets('template', codes))],
    sampled: ['facets'],
  }),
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
      ...(breached ? [IS_RUNNING] : []),
      {
        filter: breachFilter({ breached, now }),
        estimate: ({ dueAt }) => (dueAt !== null && dueAt <= now) === breached,
      },
    ],
    sampled: ['dueAt'],
  }),
  daysSinceApproval: filter({
    parameter: described(
      optional(oneOf(namesOf(UNPAID_AGES))),
      'Unpaid claims in one group of the ageing KPI',
    ),
    conditions: (age, { now, zone }) => [
      textCondition('settlementState', { facet: 'settlement' }, UNPAID_STATES),
      instantCondition('decidedAt', spanOfAgeGroup(UNPAID_AGES, age, now, zone)),
    ],
    sampled: ['decidedAt'],
  }),
  waitingAt: filter({
    parameter: described(optional(text(LIMITS.nameLength)), 'The name of the current level'),
    conditions: (levelName) => [
      IS_RUNNING,
      { filter: { levelName }, estimate: (row) => row.levelName === levelName },
    ],
    sampled: ['levelName'],
  }),
  daysWaiting: filter({
    parameter: described(optional(oneOf(namesOf(WAITING_AGES))), 'The days since the current level opened'),
    conditions: (age, { now, zone }) => [
      IS_RUNNING,
      instantCondition('waitingSince', spanOfAgeGroup(WAITING_AGES, age, now, zone)),
    ],
    sampled: ['waitingSince'],
  }),
  without: filter({
    parameter: described(
      commaList(oneOf(Object.keys(MAY_BE_ABSENT) as (keyof typeof MAY_BE_ABSENT)[])),
      'Claims that have none of these, as under the key null of a KPI',
    ),
    conditions: (names) => names.map((name) => absentCondition(MAY_BE_ABSENT[name])),
    sampled: [],
  }),
  dateBasis: filter({
    parameter: described(
      optional(oneOf(DATE_BASES)),
      'The date that `from` and `to` bound, by default `opened`. Claims without that date are left out',
    ),
    conditions: (basis, { days, zone }) => {
      if (basis === 'opened') return [];
      // Without bounds this asks only for a state, which the search blocks can answer.
      if (days.from === undefined && days.to === undefined)
        return basis === 'approved'
          ? [textCondition('status', { facet: 'status' }, ['APPROVED'])]
          : [textCondition('settlementState', { facet: 'settlement' }, ['SETTLED'])];
      return [basis === 'approved' ? approvedCondition(spanOf(days, zone)) : settledCondition(days)];
    },
    sampled: ['decidedAt', 'settledOn'],
    inBlocks: {},
  }),
  from: filter({
    parameter: requestQuery.from,
    conditions: (day, { zone, dateBasis }) =>
      dateBasis === 'opened' ? [idCondition('$gte', firstIdAt(startOfDay(day, zone)))] : [],
    sampled: [],
    inBlocks: {},
  }),
  to: filter({
    parameter: requestQuery.to,
    conditions: (day, { zone, dateBasis }) =>
      dateBasis === 'opened' ? [idCondition('$lt', firstIdAt(endOfDay(day, zone)))] : [],
    sampled: [],
    inBlocks: {},
  }),
};
