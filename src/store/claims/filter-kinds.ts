import type { ClaimDocument } from '../../../models/dealer-claim.ts';
import type { Scope } from '../../domain/access/scope.ts';
import type { DayRange } from '../../domain/calendar/days.ts';
import type { DateBasis } from '../../domain/claims/dates.ts';
import { unique } from '../../domain/lists.ts';
import type { Range } from '../../domain/queries.ts';
import type { WantedFields } from '../../domain/workflows/own-fields.ts';
import { range } from '../../platform/shapes/query.ts';
import type { Shape } from '../../platform/shapes/shape.ts';
import { facets } from '../requests/facets.ts';
import {
  amountCondition,
  facetKindOf,
  textCondition,
  textReader,
  type Condition,
  type IndexedBy,
  type TextPath,
} from './conditions.ts';

/** What a filter may need besides its own value. */
export interface FilterContext {
  scope: Scope;
  now: Date;
  zone: string;
  /** The `pendingWith` addresses, as user ids. */
  pendingWithIds: string[];
  /** The `field` parameters, as values of their fields' types. */
  wantedFields: WantedFields;
}

/** The values of other filters on which a filter's meaning depends. */
interface OtherFilters {
  categories?: string[];
  days: DayRange;
  dateBasis: DateBasis;
}

type Parameter<Value> = Shape<Value> & { isOptional: true };

export interface ClaimFilter<Value> {
  parameter: Parameter<Value>;
  conditions: (value: Value, context: FilterContext & OtherFilters) => Condition[];
  /** The fields that the planner's sample must hold for these conditions. */
  sampled: string[];
  /** The facets under which a claim is stored for this filter. */
  facetsOf?: (claim: ClaimDocument) => string[];
  /**
   * Is set if the search blocks can answer this filter. Without it the filter always uses its index. Leave it out for
   * a new filter: the stored blocks lack its facets, so adding it needs a migration that packs them again.
   */
  inBlocks?: BlockContent;
}

/** What a filter needs in a block besides the ids, amounts and categories, which every block has. */
interface BlockContent {
  /** The kinds of a claim's stored facets that are copied. */
  facetKinds?: string[];
  /** A field that the claim has no facet for, and that becomes a facet of this kind in the block. */
  field?: { path: TextPath; facetKind: string };
}

/** Infers the type of the value from the parameter. */
export const filter = <Value>(declaration: ClaimFilter<Value>): ClaimFilter<Value> => declaration;

/** Matches a text field against any of the given values. `normalize` gives a value its stored spelling. */
export function textFilter<Value extends string>(
  path: TextPath,
  { inBlocks, ...indexedBy }: IndexedBy & { inBlocks?: true },
  parameter: Parameter<Value[]>,
  normalize: (value: string) => string = (value) => value,
): ClaimFilter<Value[]> {
  const read = textReader(path);
  const facetKind = facetKindOf(indexedBy);
  return {
    parameter,
    conditions: (values) => [textCondition(path, indexedBy, unique(values.map(normalize)))],
    sampled: [path],
    facetsOf: (claim) => {
      const value = read(claim);
      return 'facet' in indexedBy && value ? facets(facetKind, [value]) : [];
    },
    inBlocks:
      inBlocks && ('facet' in indexedBy ? { facetKinds: [facetKind] } : { field: { path, facetKind } }),
  };
}

export const amountFilter = (figure: 'utilizedBudget' | 'approvedBudget'): ClaimFilter<Range> => ({
  parameter: range,
  conditions: (bounds) => [amountCondition(figure, bounds)],
  sampled: [`budgetTracking.${figure}`],
  inBlocks: {},
});
