import type { Document } from 'mongodb';
import { INDEX_SUFFIX, type ClaimDocument } from '../../../models/dealer-claim.ts';
import { isInReach } from '../../domain/access/reach.ts';
import type { Scope } from '../../domain/access/scope.ts';
import type { DayRange, Span } from '../../domain/calendar/days.ts';
import { approvalDatesOf } from '../../domain/claims/dates.ts';
import { unique } from '../../domain/lists.ts';
import { isWithin, limitsOf, type Range } from '../../domain/queries.ts';
import { timeOfId } from '../../platform/ids.ts';
import type { BlockTest } from '../blocks/matching.ts';
import { ALL_IDS } from '../blocks/spans.ts';
import { anyOf } from '../database/filters.ts';
import { facets, hasFacetAmong, kindOfFacet } from '../requests/facets.ts';
import { scopeFilter } from '../requests/scope.ts';
import type { Estimate } from './estimates.ts';

/** One part of a search: what to ask MongoDB, and what the planner must know to choose an index for it. */
export interface Condition {
  filter: Document;
  /** The planner estimates how many claims match by trying this on a sample. */
  estimate: Estimate;
  /** True if every filter index can test the condition without reading the claim. */
  isInIndexSuffix?: boolean;
  isIdRange?: true;
  /** How a search block would test it. `conditionsOf` removes this where the blocks do not hold the filter. */
  blockTest?: BlockTest;
  /**
   * The index that starts with this condition's field. If the planner chooses it, this condition "leads" the query,
   * and `filter` here replaces the one above.
   */
  lead?: { index: string; filter?: Document; isRange?: true; readsClaim?: true; lacksSuffix?: true };
  /** An index that lists the claims which meet `filter` by their utilized amount, and holds no other field. */
  amountIndex?: string;
}

type TextKeys<T> = { [K in keyof T]-?: T[K] extends string | null ? K : never }[keyof T] & string;

/** The path of a field that holds text. */
export type TextPath = TextKeys<ClaimDocument> | `dealer.${TextKeys<ClaimDocument['dealer']>}`;

export function textReader(path: TextPath): (claim: ClaimDocument) => string | null | undefined {
  const [outer, inner] = path.split('.') as [TextKeys<ClaimDocument>, TextKeys<ClaimDocument['dealer']>?];
  return inner ? (claim) => claim.dealer[inner] : (claim) => claim[outer];
}

/** How a field is found: by an index that starts with it, or by a facet of this kind. */
export type IndexedBy = { index: string } | { facet: string };

/** Search blocks know only facets. So in a block, a field with its own index is a facet named after that index. */
export const facetKindOf = (indexedBy: IndexedBy): string =>
  'index' in indexedBy ? indexedBy.index : indexedBy.facet;

export function textCondition(path: TextPath, indexedBy: IndexedBy, values: string[]): Condition {
  const read = textReader(path);
  return {
    filter: { [path]: anyOf(values) },
    estimate: { column: path, keysOf: (row) => [read(row) ?? ''], keys: values },
    isInIndexSuffix: INDEX_SUFFIX.includes(path),
    blockTest: { facets: facets(facetKindOf(indexedBy), values) },
    lead: 'index' in indexedBy ? { index: indexedBy.index } : facetLead(facets(indexedBy.facet, values)),
  };
}

/**
 * Only the leading condition filters on the field `facets`. If two conditions did, MongoDB and not the planner would
 * choose which of them bounds the index scan.
 */
const facetLead = (names: string[]): Condition['lead'] => ({
  index: 'facets',
  filter: { facets: anyOf(names) },
});

function facetEstimate(names: string[]): Estimate {
  const kinds = unique(names.map(kindOfFacet));
  return {
    column: `facets ${kinds.join()}`,
    keysOf: (row) => row.facets.filter((facet) => kinds.includes(kindOfFacet(facet))),
    keys: names,
  };
}

/**
 * Matches claims with one of these facets. `filter` must find the same claims by their ordinary fields, and is used
 * when another condition leads. Where no ordinary field says the same, the facets are then tested in the claim.
 */
export const facetCondition = (names: string[], filter: Document = hasFacetAmong(names)): Condition => ({
  filter,
  estimate: facetEstimate(names),
  blockTest: { facets: names },
  lead: facetLead(names),
});

export const UTILIZED = 'budgetTracking.utilizedBudget';

export const boundsOf = (range: Range): Document =>
  Object.fromEntries(Object.entries(range).map(([operator, amount]) => [`$${operator}`, amount]));

export const amountCondition = (figure: 'utilizedBudget' | 'approvedBudget', range: Range): Condition => ({
  filter: { [`budgetTracking.${figure}`]: boundsOf(range) },
  estimate: {
    column: figure,
    numberOf: ({ budgetTracking }) => budgetTracking[figure],
    ...limitsOf([range]),
  },
  blockTest: { figure, range },
  isInIndexSuffix: true,
  lead: { index: figure === 'utilizedBudget' ? 'utilized' : 'approved', isRange: true },
});

export const categoryCondition = (names: string[]): Condition => ({
  filter: { 'completion.expenses.category': anyOf(names) },
  estimate: {
    column: 'category',
    keysOf: ({ completion }) => completion?.expenses.map(({ category }) => category ?? '') ?? [],
    keys: names,
  },
  blockTest: { facets: facets('category', names) },
  lead: { index: 'category' },
});

function categoryAmountEstimate(names: string[], range: Range): Estimate {
  const totalIn = ({ completion }: ClaimDocument, name?: string): number =>
    completion?.expenses.find(({ category }) => category === name)?.categoryTotalPaise ?? NaN;
  return names.length === 1
    ? { column: `category ${names.join()}`, numberOf: (row) => totalIn(row, names[0]), ...limitsOf([range]) }
    : (row) => names.some((name) => isWithin(totalIn(row, name), range));
}

export const categoryAmountCondition = (names: string[], range: Range): Condition => ({
  filter: {
    'completion.expenses': { $elemMatch: { category: anyOf(names), categoryTotalPaise: boundsOf(range) } },
  },
  estimate: categoryAmountEstimate(names, range),
  blockTest: { facets: facets('category', names), categoryAmount: range },
  lead: { index: 'categoryAmount', isRange: true, readsClaim: true },
});

/** The empty id comes before all others. */
const msOfId = (id: string): number => (id === '' ? 0 : timeOfId(id).getTime());

/** Bounds the claims' ids. Its estimate compares only the times in the ids, and treats `$gt` like `$gte`. */
export const idCondition = (operator: '$gt' | '$gte' | '$lt' | '$lte', id: string): Condition => ({
  filter: { _id: { [operator]: id } },
  estimate: {
    column: 'createdAt',
    numberOf: ({ _id }) => msOfId(_id),
    ...(operator.startsWith('$gt') ? { min: msOfId(id), max: Infinity } : { min: 0, max: msOfId(id) }),
  },
  isInIndexSuffix: true,
  isIdRange: true,
  // A span includes its start and excludes its end, so `$gt` and `$lte` need a bound just after the id. All ids have
  // one length, so the id with a digit appended sorts between it and the next id.
  blockTest: {
    ids: {
      ...ALL_IDS,
      [operator.startsWith('$gt') ? 'since' : 'before']:
        operator === '$gt' || operator === '$lte' ? `${id}0` : id,
    },
  },
});

/** A search that is already limited to some of the caller's own regions needs no further condition. */
export function scopeConditions(scope: Scope, askedRegions?: string[]): Condition[] {
  const { claims } = scopeFilter(scope);
  if (!claims || askedRegions?.every((region) => isInReach(scope.claimsIn, region))) return [];
  const amountIndex = scope.coveringFor.length === 0 ? 'viewerAmounts' : undefined;
  return [{ ...facetCondition(claims.facets, claims.fields), amountIndex }];
}

/** Gives the conditions in the form in which blocks test them, or null if the blocks cannot answer one of them. */
export function blockTestsOf(conditions: Condition[]): BlockTest[] | null {
  const tests = conditions.flatMap(({ blockTest }) => blockTest ?? []);
  return tests.length === conditions.length ? tests : null;
}

/** Matches a field that holds an instant. No index starts with it, so another condition must lead. */
export const instantCondition = (
  path: 'decidedAt' | 'waitingSince',
  { since, before }: Required<Span>,
): Condition => ({
  filter: { [path]: { $gte: since, $lt: before } },
  estimate: { column: path, numberOf: (row) => row[path]?.getTime() ?? NaN, min: +since, max: +before - 1 },
});

export function approvedCondition({ since = new Date(0), before = new Date('3001') }: Span): Condition {
  return {
    filter: { status: 'APPROVED', decidedAt: { $gte: since, $lt: before } },
    estimate: {
      column: 'approvedAt',
      numberOf: (row) => approvalDatesOf(row)?.approvedAt.getTime() ?? NaN,
      min: +since,
      max: +before - 1,
    },
    lead: { index: 'approvedAt', isRange: true },
  };
}

export const settledCondition = ({ from = '1969-01-01', to = '3000-12-31' }: DayRange): Condition => ({
  filter: { settledOn: { $gte: from, $lte: to } },
  estimate: {
    column: 'settledOn',
    numberOf: ({ settledOn }) => Date.parse(settledOn ?? ''),
    min: Date.parse(from),
    max: Date.parse(to),
  },
  lead: { index: 'settledOn', isRange: true },
});

/** Matches the claims in which a field has no value. */
export function absentCondition(path: TextPath): Condition {
  const read = textReader(path);
  return {
    filter: { [path]: null },
    estimate: (row) => !read(row),
    isInIndexSuffix: INDEX_SUFFIX.includes(path),
  };
}
