import type { Document } from 'mongodb';
import type { RequestStatus } from '../../../models/vocabulary.ts';
import type { Claim } from '../../domain/claims/claim.ts';
import type { Request } from '../../domain/requests/request.ts';
import { foldCase } from '../../domain/text.ts';
import type { FieldValue } from '../../domain/workflows/own-fields.ts';
import { pendingWithIds, viewerIds, type Workflow } from '../../domain/workflows/workflow.ts';

// A facet is a string such as `dealer:RE-KA-001` that names one list a request is on. A document holds its
// facets in one array, so that a single index serves all of those lists.

export const facets = (kind: string, values: readonly string[]): string[] =>
  values.map((value) => `${kind}:${value}`);

export const peopleFacets = (workflow: Workflow): string[] => [
  ...facets('viewer', viewerIds(workflow)),
  ...facets('pending', pendingWithIds(workflow)),
];

/** Letter case does not count in a field's value. */
export const fieldFacets = (key: string, values: FieldValue[]): string[] =>
  facets(
    'field',
    values.map((value) => `${key}=${foldCase(String(value))}`),
  );

/** Lists a request under its template, its external id and the values of its own fields. */
export const clientFacets = ({ template, externalId, fields }: Workflow): string[] => [
  ...facets('template', template ? [template.templateCode] : []),
  ...facets('external', externalId ? [externalId] : []),
  ...Object.entries(fields ?? {}).flatMap(([key, value]) => fieldFacets(key, [value])),
];

/** Most requests have the standard priority, so only an express one gets a facet. */
export const EXPRESS = 'express';

/** Matches documents with one of these facets, in a form that MongoDB cannot use to bound its scan of the index. */
export const hasFacetAmong = (names: string[]): Document => ({
  $expr: { $or: names.map((name) => ({ $in: [{ $literal: name }, '$facets'] })) },
});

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
