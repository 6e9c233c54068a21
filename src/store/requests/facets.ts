import type { RequestStatus } from '../../../models/vocabulary.ts';
import type { Claim } from '../../domain/claims/claim.ts';
import type { Request } from '../../domain/requests/request.ts';
import { pendingWithIds, viewerIds, type Workflow } from '../../domain/workflows/workflow.ts';

// A facet is a string such as `dealer:RE-KA-001` that names one list a request is on. A document holds its
// facets in one array, so that a single index serves all of those lists.

export const facets = (kind: string, values: readonly string[]): string[] =>
  values.map((value) => `${kind}:${value}`);

export const peopleFacets = (workflow: Workflow): string[] => [
  ...facets('viewer', viewerIds(workflow)),
  ...facets('pending', pendingWithIds(workflow)),
];

export const kindOfFacet = (facet: string): string => facet.split(':', 1)[0] ?? '';

/** Gives the region of a request's claim, or nothing for a custom request or a dealer without a region. */
export const regionsOf = (claim: Claim | null): string[] =>
  claim?.dealer.region ? [claim.dealer.region] : [];

/** Names the lists of workflows that hold each region's claims, one for each status. */
export const regionalListings = (regions: string[], statuses: readonly RequestStatus[]): string[] =>
  regions.flatMap((region) =>
    facets(
      'listedIn',
      statuses.map((status) => `${region}:${status}`),
    ),
  );

/** On a claim and in its trail, its region counts among the viewers. So one index serves a region and a person alike. */
export const storedViewersOf = ({ workflow, claim }: Pick<Request, 'workflow' | 'claim'>): string[] => [
  ...viewerIds(workflow),
  ...facets('region', regionsOf(claim)),
];
