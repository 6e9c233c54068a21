// Everything that is derived from the table of claim filters.
import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import { unique } from '../../domain/lists.ts';
import { regionName } from '../../domain/people/places.ts';
import { foldCase } from '../../domain/text.ts';
import type { ObjectOf } from '../../platform/shapes/shape.ts';
import { facets, kindOfFacet } from '../requests/facets.ts';
import { scopeConditions, textReader, type Condition } from './conditions.ts';
import type { ClaimFilter, FilterContext } from './filter-kinds.ts';
import { CLAIM_FILTERS } from './filter-table.ts';

export type { FilterContext };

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
  const { from, to, dateBasis = 'opened' } = query;
  const withOthers = { ...context, categories: categoriesIn(query), days: { from, to }, dateBasis };
  const asked = DECLARATIONS.flatMap(([name, { conditions, inBlocks }]) => {
    const own = query[name] === undefined ? [] : conditions(query[name], withOthers);
    return inBlocks ? own : own.map(({ blockTest, ...byIndex }) => byIndex);
  });
  return [...scopeConditions(context.scope, query.region?.map(regionName)), ...asked];
}

/** The kinds of facet that are copied into the search blocks. The first two say who may see a claim. */
const BLOCK_FACET_KINDS = new Set([
  'viewer',
  'pending',
  ...DECLARATIONS.flatMap(([, { inBlocks }]) => inBlocks?.facetKinds ?? []),
]);

const BLOCK_FIELDS = DECLARATIONS.flatMap(([, { inBlocks }]) => inBlocks?.field ?? [])
  .sort((one, other) => (one.facetKind < other.facetKind ? -1 : 1))
  .map((field) => ({ ...field, read: textReader(field.path) }));

/** The fields of a claim that `blockFacetsOf` reads. */
export const BLOCK_FACET_PATHS = ['facets', ...BLOCK_FIELDS.map(({ path }) => path)];

/** Gives the facets under which a search block lists the claim. */
export const blockFacetsOf = (claim: ClaimDocument): string[] => [
  ...claim.facets.filter((facet) => BLOCK_FACET_KINDS.has(kindOfFacet(facet))),
  ...BLOCK_FIELDS.flatMap(({ facetKind, read }) => {
    const value = read(claim);
    return value ? facets(facetKind, [value]) : [];
  }),
];
