import type { Document } from 'mongodb';
import {
  REQUEST_STATUSES,
  TEMPLATE_TYPES,
  type RequestStatus,
  type TemplateType,
} from '../../../models/vocabulary.ts';
import type { Scope } from '../../domain/access/scope.ts';
import { anyOf } from '../database/filters.ts';
import { facets, regionalListings } from './facets.ts';

/** What a caller may see, in the form that suits each collection's indexes. All must agree with `isInScope`. */
export interface ScopeFilter {
  /** A workflow is in the scope if it has one of these facets. */
  workflows: string[];
  /** A claim is in it if it has one of the facets. `fields` finds the same claims. It is null if all claims are. */
  claims: { facets: string[]; fields: Document } | null;
  /**
   * An entry does not record whom its request waits for, so this leaves out the requests that the caller sees only
   * while covering.
   */
  trail: { filter: Document; index: string };
}

/**
 * A list of workflows that wants only some kinds or statuses may name them. The facets then leave out the others, so
 * less of the index is read.
 */
export function scopeFilter(
  { userId, dealerIds, coveringFor, claimsIn, seesCustom }: Scope,
  templateTypes: readonly TemplateType[] = TEMPLATE_TYPES,
  statuses: readonly RequestStatus[] = REQUEST_STATUSES,
): ScopeFilter {
  const regions = claimsIn === 'ALL' ? [] : claimsIn;
  const viewerIds = [userId, ...dealerIds];
  const named = [...facets('viewer', viewerIds), ...facets('pending', coveringFor)];
  const wholeTypes = TEMPLATE_TYPES.filter((type) => (type === 'CUSTOM' ? seesCustom : claimsIn === 'ALL'));
  const listings = wholeTypes
    .filter((type) => templateTypes.includes(type))
    .flatMap((type) => statuses.map((status) => `${type}:${status}`));
  const asViewer = { viewerIds: anyOf([...viewerIds, ...facets('region', regions)]) };
  return {
    workflows: [
      ...facets('listed', listings),
      ...(templateTypes.includes('DEALER_CLAIM') ? regionalListings(regions, statuses) : []),
      ...(wholeTypes.length === TEMPLATE_TYPES.length ? facets('private', [userId]) : named),
    ],
    claims:
      claimsIn === 'ALL'
        ? null
        : {
            facets: [...facets('region', regions), ...named],
            fields:
              coveringFor.length > 0 ? { $or: [asViewer, { pendingWithIds: anyOf(coveringFor) }] } : asViewer,
          },
    trail:
      wholeTypes.length === 0
        ? { filter: asViewer, index: 'viewers' }
        : {
            filter: { $or: [{ isPrivate: false, templateType: anyOf(wholeTypes) }, asViewer] },
            index: '_id_',
          },
  };
}
