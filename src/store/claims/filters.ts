// Each claim filter is declared once, in CLAIM_FILTERS. Its query parameter, its type, its MongoDB
// condition, its facet and the planner's estimate all come from that declaration.
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { SETTLEMENT_STATES } from '../../../models/vocabulary.ts';
import { addDays, dayOf, endOfDay, startOfDay } from '../../domain/calendar/days.ts';
import { AGES } from '../../domain/kpis/money-reports.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import { regionName, stateName } from '../../domain/people/places.ts';
import type { Range, Viewer } from '../../domain/queries.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import { foldCase } from '../../domain/text.ts';
import { RUNNING_STATUSES } from '../../domain/workflows/workflow.ts';
import { firstIdAt } from '../../platform/ids.ts';
import { boolean, code, optionalText, text } from '../../platform/shapes/fields.ts';
import { commaList, placeQuery, range, requestQuery } from '../../platform/shapes/query.ts';
import { described, oneOf, optional, type ObjectOf, type Shape } from '../../platform/shapes/shape.ts';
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
  textReader,
  visibilityCondition,
  type Condition,
  type IndexedBy,
  type TextPath,
} from './conditions.ts';
import { phraseCondition } from './phrases.ts';

/** What a filter may need besides its own value. */
export interface FilterContext {
  viewer: Viewer;
  now: Date;
  zone: string;
  /** The `pendingWith` addresses, as user ids. */
  pendingWithIds: string[];
}

type Parameter<Value> = Shape<Value> & { isOptional: true };

interface ClaimFilter<Value> {
  parameter: Parameter<Value>;
  conditions: (value: Value, context: FilterContext & { categories?: string[] }) => Condition[];
  /** The fields that the planner's sample must hold for these conditions. */
  sampled: string[];
  /** The facets under which a claim is stored for this filter. */
  facetsOf?: (claim: ClaimDocument) => string[];
}

/** Infers the type of the value from the parameter. */
const filter = <Value>(declaration: ClaimFilter<Value>): ClaimFilter<Value> => declaration;

/** Matches a text field against any of the given values. `normalize` gives a value its stored spelling. */
function textFilter<Value extends string>(
  path: TextPath,
  indexedBy: IndexedBy,
  parameter: Parameter<Value[]>,
  normalize: (value: string) => string = (value) => value,
): ClaimFilter<Value[]> {
  const read = textReader(path);
  return {
    parameter,
    conditions: (values) => [textCondition(path, indexedBy, unique(values.map(normalize)))],
    sampled: [path],
    facetsOf: (claim) => {
      const value = read(claim);
      return 'facet' in indexedBy && value ? facets(indexedBy.facet, [value]) : [];
    },
  };
}

const amountFilter = (figure: 'utilizedBudget' | 'approvedBudget'): ClaimFilter<Range> => ({
  parameter: range,
  conditions: (bounds) => [amountCondition(figure, bounds)],
  sampled: [`budgetTracking.${figure}`],
});

/** The filters that are likeliest to be narrow come first. That decides where the sample is too small to. */
const CLAIM_FILTERS = {
  pendingWith: filter({
    parameter: requestQuery.pendingWith,
    conditions: (_emails, { pendingWithIds }) => [
      facetCondition(facets('pending', pendingWithIds), { pendingWithIds: anyOf(pendingWithIds) }),
    ],
    sampled: ['facets'],
  }),
  dealerCode: textFilter('dealer.code', { facet: 'dealer' }, commaList(code)),
  state: textFilter('dealer.state', { index: 'state' }, placeQuery.state, stateName),
  region: textFilter('dealer.region', { index: 'region' }, placeQuery.region, regionName),
  category: filter({
    parameter: commaList(text(LIMITS.categoryLength), true),
    conditions: (_given, { categories = [] }) => [categoryCondition(categories)],
    sampled: ['completion.expenses.category'],
  }),
  categoryAmount: filter({
    parameter: range,
    conditions: (bounds, { categories = refuse(invalid('categoryAmount', 'needs category')) }) => {
      // A claim utilizes at least what it spends in one category. Saying so shortens a scan by amount.
      const min = Math.max(bounds.gt ?? 0, bounds.gte ?? 0);
      const utilized = min > 0 ? [amountCondition('utilizedBudget', { gte: min })] : [];
      return [categoryAmountCondition(categories, bounds), ...utilized];
    },
    sampled: ['completion.expenses.categoryTotalPaise'],
  }),
  utilizedBudget: amountFilter('utilizedBudget'),
  approvedBudget: amountFilter('approvedBudget'),
  status: textFilter('status', { facet: 'status' }, requestQuery.status),
  activityType: textFilter(
    'activityKey',
    { facet: 'activity' },
    commaList(text(LIMITS.nameLength), true),
    foldCase,
  ),
  settlementState: textFilter(
    'settlementState',
    { facet: 'settlement' },
    commaList(oneOf(SETTLEMENT_STATES)),
  ),
  budgetCode: textFilter('budgetCode', { facet: 'budget' }, commaList(code)),
  underBudget: filter({
    parameter: described(commaList(code), 'Claims on this budget or on any below it'),
    conditions: (codes) => [
      facetCondition([...facets('budget', codes), ...facets('under', codes)], {
        $or: [{ budgetCode: anyOf(codes) }, { budgetPath: anyOf(codes) }],
      }),
    ],
    sampled: ['facets'],
    facetsOf: ({ budgetPath }) => facets('under', budgetPath?.slice(0, -1) ?? []),
  }),
  programmeCode: textFilter('programmeCode', { facet: 'programme' }, commaList(code)),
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
      // Only a running request has a deadline. Saying so lets an index leave out all others.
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
  }),
  to: filter({
    parameter: requestQuery.to,
    conditions: (day, { zone }) => [idCondition('$lt', firstIdAt(endOfDay(day, zone)))],
    sampled: [],
  }),
};

type FilterName = keyof typeof CLAIM_FILTERS;

const DECLARATIONS = Object.entries(CLAIM_FILTERS) as [FilterName, ClaimFilter<unknown>][];

export const CLAIM_PARAMETERS = Object.fromEntries(
  DECLARATIONS.map(([name, { parameter }]) => [name, parameter]),
) as { [Name in FilterName]: (typeof CLAIM_FILTERS)[Name]['parameter'] };

export type ClaimQuery = ObjectOf<typeof CLAIM_PARAMETERS>;

export const SAMPLED_FIELDS = DECLARATIONS.flatMap(([, { sampled }]) => sampled);

export const filterFacetsOf = (claim: ClaimDocument): string[] =>
  DECLARATIONS.flatMap(([, { facetsOf }]) => facetsOf?.(claim) ?? []);

export const categoriesIn = ({ category }: Pick<ClaimQuery, 'category'>): string[] | undefined =>
  category && unique(category.map(foldCase));

export function conditionsOf(query: ClaimQuery, context: FilterContext): Condition[] {
  const withCategories = { ...context, categories: categoriesIn(query) };
  return [
    ...(context.viewer.seesAll ? [] : [visibilityCondition(context.viewer)]),
    ...DECLARATIONS.flatMap(([name, { conditions }]) =>
      query[name] === undefined ? [] : conditions(query[name], withCategories),
    ),
  ];
}
