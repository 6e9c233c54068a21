import type { Document } from 'mongodb';
import {
  REQUEST_STATUSES,
  TEMPLATE_TYPES,
  type RequestStatus,
  type TemplateType,
} from '../../../models/vocabulary.ts';
import type { Scope } from '../../domain/access/scope.ts';
import { anyOf } from '../database/batching.ts';
import { facets } from './facets.ts';

/**
 * Two equivalent filters for the requests that a caller may see. A query takes the one that suits its index. Both
 * must agree with `isInScope`, which tests a single request.
 */
export interface ScopeFilter {
  /** A request is in the scope if it has one of these facets. */
  facets: string[];
  /** The same condition, on the fields `viewerIds`, `pendingWithIds` and `isPrivate`. */
  fields: Document;
}

/**
 * A list that wants only some kinds or statuses may name them. For a caller who sees all requests, the facets then
 * leave out the other kinds and statuses, so less of the index is read.
 */
export function scopeFilter(
  { userId, dealerIds, coveringFor, seesAll }: Scope,
  templateTypes: readonly TemplateType[] = TEMPLATE_TYPES,
  statuses: readonly RequestStatus[] = REQUEST_STATUSES,
): ScopeFilter {
  const viewerIds = [userId, ...dealerIds];
  const named = { viewerIds: anyOf(viewerIds) };
  if (seesAll) {
    const listings = templateTypes.flatMap((type) => statuses.map((status) => `${type}:${status}`));
    return {
      facets: [...facets('listed', listings), ...facets('private', [userId])],
      fields: { $or: [{ isPrivate: false }, named] },
    };
  }
  return {
    facets: [...facets('viewer', viewerIds), ...facets('pending', coveringFor)],
    fields: coveringFor.length > 0 ? { $or: [named, { pendingWithIds: { $in: coveringFor } }] } : named,
  };
}
