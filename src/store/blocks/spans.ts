import { firstIdAt } from '../../platform/ids.ts';

/** The request ids from `since` up to, but not including, `before`. */
export interface IdSpan {
  since: string;
  before: string;
}

/** No block holds more requests than this. */
export const MAX_ROWS = 1_000;

export const ALL_IDS: IdSpan = { since: '', before: '~' };

export const overlaps = (one: IdSpan, other: IdSpan): boolean =>
  one.since < other.before && other.since < one.before;

export const encloses = (outer: IdSpan, inner: IdSpan): boolean =>
  outer.since <= inner.since && inner.before <= outer.before;

export const idsWithinSpan = ({ since, before }: IdSpan): { _id: { $gte: string; $lt: string } } => ({
  _id: { $gte: since, $lt: before },
});

/** Gives the span of the ids that were made in the period of this length that holds the instant. */
export function spanAround(instant: Date, lengthMs: number): IdSpan {
  const start = instant.getTime() - (instant.getTime() % lengthMs);
  return { since: firstIdAt(new Date(start)), before: firstIdAt(new Date(start + lengthMs)) };
}

/** Joins spans that touch or overlap. Gives them oldest first. */
export function mergedSpans(spans: IdSpan[]): IdSpan[] {
  const merged: IdSpan[] = [];
  for (const { since, before } of spans.toSorted((one, other) => (one.since < other.since ? -1 : 1))) {
    const last = merged.at(-1);
    if (!last || last.before < since) merged.push({ since, before });
    else if (last.before < before) last.before = before;
  }
  return merged;
}
