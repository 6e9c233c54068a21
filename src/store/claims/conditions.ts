import type { Document } from 'mongodb';
import { isWithin, type ClaimFilter, type LineFilter, type Range } from '../../domain/queries.ts';
import { firstIdAt } from '../../platform/ids.ts';
import { anyOf } from '../batching.ts';
import type { LineDocument } from '../documents.ts';
import { idsIn } from '../paging.ts';
import { breachFilter, visibilityFacets, statusesOf } from '../workflows/inbox.ts';
import { facets } from '../requests/mapping.ts';
import type { SampleRow } from './sample.ts';

/** One part of a filter: what to ask MongoDB, and what the planner must know to choose an index for it. */
export interface Condition {
  filter: Document;
  holdsFor: (row: SampleRow) => boolean;
  /** Every filter index can test it without reading the claim. */
  isInIndexSuffix?: true;
  isIdRange?: true;
  /** The index that can start from it, and how to ask when it does. */
  lead?: { index: string; filter?: Document; isRange?: true; readsClaim?: true };
}

export const UTILIZED = 'budgetTracking.utilizedBudget';

const bounds = (range: Range): Document =>
  Object.fromEntries(Object.entries(range).map(([operator, amount]) => [`$${operator}`, amount]));

function place(field: 'region' | 'state', names: string[]): Condition {
  return {
    filter: { [`dealer.${field}`]: anyOf(names) },
    holdsFor: ({ dealer }) => names.includes(dealer[field] ?? ''),
    isInIndexSuffix: true,
    lead: { index: field },
  };
}

export function amount(figure: 'utilizedBudget' | 'approvedBudget', range: Range): Condition {
  return {
    filter: { [`budgetTracking.${figure}`]: bounds(range) },
    holdsFor: ({ budgetTracking }) => isWithin(budgetTracking[figure], range),
    isInIndexSuffix: true,
    lead: { index: figure === 'utilizedBudget' ? 'utilized' : 'approved', isRange: true },
  };
}

/** Only the leading condition names `facets`, so MongoDB cannot start from another. */
function facet(names: string[], filter: Document): Condition {
  return {
    filter,
    holdsFor: (row) => names.some((name) => row.facets.includes(name)),
    lead: { index: 'facets', filter: { facets: anyOf(names) } },
  };
}

function category(names: string[]): Condition {
  return {
    filter: { 'completion.expenses.category': anyOf(names) },
    holdsFor: ({ completion }) =>
      completion?.expenses.some((line) => names.includes(line.category ?? '')) ?? false,
    lead: { index: 'category' },
  };
}

export function categoryAmount(names: string[], range: Range): Condition {
  return {
    filter: {
      'completion.expenses': { $elemMatch: { category: anyOf(names), categoryTotalPaise: bounds(range) } },
    },
    holdsFor: ({ completion }) =>
      completion?.expenses.some(
        (line) => names.includes(line.category ?? '') && isWithin(line.categoryTotalPaise ?? 0, range),
      ) ?? false,
    lead: { index: 'categoryAmount', isRange: true, readsClaim: true },
  };
}

export const linesPath = ({ kind }: LineFilter): string =>
  kind === 'PROPOSAL' ? 'proposal.costItems' : 'completion.expenses';

export const lineMatch = ({ categories, amount: range = {} }: LineFilter, prefix = ''): Document => ({
  [`${prefix}amountPaise`]: { $gte: 0, ...bounds(range) },
  ...(categories && { [`${prefix}category`]: anyOf(categories) }),
});

export const lineFits = (
  { categories, amount: range = {} }: LineFilter,
  line: Pick<LineDocument, 'category' | 'amountPaise'>,
): boolean => isWithin(line.amountPaise, range) && (categories?.includes(line.category ?? '') ?? true);

function lineConditions(line: LineFilter): (Condition | undefined)[] {
  const { kind, categories, amount: range } = line;
  const linesOf = (row: SampleRow): LineDocument[] =>
    (kind === 'PROPOSAL' ? row.proposal?.costItems : row.completion?.expenses) ?? [];
  return [
    categories && (kind === 'PROPOSAL' ? facet(facets('item', categories), {}) : category(categories)),
    range && {
      filter: {},
      holdsFor: ({ lineAmounts }) => lineAmounts.some((paise) => isWithin(paise, range)),
      lead: {
        index: 'lineAmounts',
        filter: { lineAmounts: { $elemMatch: bounds(range) } },
        isRange: true,
        readsClaim: true,
      },
    },
    {
      filter: { [linesPath(line)]: { $elemMatch: lineMatch(line) } },
      holdsFor: (row) => linesOf(row).some((candidate) => lineFits(line, candidate)),
    },
  ];
}

function openedIn({ opened }: ClaimFilter): Condition | undefined {
  const [filter] = idsIn(opened);
  const first = opened.since ? firstIdAt(opened.since) : '';
  const end = opened.before ? firstIdAt(opened.before) : 'g';
  return (
    filter && {
      filter,
      holdsFor: ({ _id }) => first <= _id && _id < end,
      isInIndexSuffix: true,
      isIdRange: true,
    }
  );
}

/** A claim utilizes at least what it spends in one category, which spares a scan by amount its start. */
function utilizedRange({
  utilizedBudget,
  categoryAmount: { gt = 0, gte = 0 } = {},
}: ClaimFilter): Range | undefined {
  const min = Math.max(gt, gte, utilizedBudget?.gte ?? 0);
  return min > 0 ? { ...utilizedBudget, gte: min } : utilizedBudget;
}

/** The likeliest to be narrow come first, which decides where the sample cannot. */
export function conditionsOf(filter: ClaimFilter): Condition[] {
  const { viewer, pendingWithIds, dealerCodes, activityTypes, settlementStates, categories, breach } = filter;
  const statuses = statusesOf(filter);
  const utilized = utilizedRange(filter);
  const isVisible = { $or: [{ viewerIds: viewer.userId }, { pendingWithIds: { $in: viewer.coveringFor } }] };
  const conditions: (Condition | undefined)[] = [
    pendingWithIds && facet(facets('pending', pendingWithIds), { pendingWithIds: anyOf(pendingWithIds) }),
    dealerCodes && facet(facets('dealer', dealerCodes), { 'dealer.code': anyOf(dealerCodes) }),
    viewer.seesAll ? undefined : facet(visibilityFacets(viewer), isVisible),
    filter.states && place('state', filter.states),
    filter.regions && place('region', filter.regions),
    categories && category(categories),
    ...(filter.line ? lineConditions(filter.line) : []),
    categories && filter.categoryAmount && categoryAmount(categories, filter.categoryAmount),
    utilized && amount('utilizedBudget', utilized),
    filter.approvedBudget && amount('approvedBudget', filter.approvedBudget),
    activityTypes && {
      ...facet(facets('activity', activityTypes), { activityKey: anyOf(activityTypes) }),
      isInIndexSuffix: true,
    },
    settlementStates &&
      facet(facets('settlement', settlementStates), { settlementState: anyOf(settlementStates) }),
    statuses && { ...facet(facets('status', statuses), { status: anyOf(statuses) }), isInIndexSuffix: true },
    breach && {
      filter: breachFilter(breach),
      holdsFor: ({ dueAt }) => (dueAt !== null && dueAt <= breach.now) === breach.breached,
    },
    openedIn(filter),
  ];
  return conditions.filter((condition) => condition !== undefined);
}
