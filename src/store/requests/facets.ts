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
