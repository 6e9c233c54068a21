import type { Document } from 'mongodb';
import type { Span } from '../../domain/calendar/days.ts';
import { escapeForPattern } from '../../domain/text.ts';
import { firstIdAt } from '../../platform/ids.ts';

/** Matches any of the values. A single value becomes an equality, which MongoDB plans faster. */
export const anyOf = <T>(values: T[]): T | { $in: T[] } =>
  values.length === 1 && values[0] !== undefined ? values[0] : { $in: values };

export const allOf = (filters: Document[]): Document =>
  filters.length > 1 ? { $and: filters } : (filters[0] ?? {});

/** Ids begin with their time, so this matches what was made in a span. A span without bounds gives no filter. */
export const idsIn = ({ since, before }: Span): Document[] =>
  (since ?? before)
    ? [{ _id: { ...(since && { $gte: firstIdAt(since) }), ...(before && { $lt: firstIdAt(before) }) } }]
    : [];

/** Matches the text itself in any letter case, never as a pattern. */
export const containing = (text: string): Document => ({ $regex: escapeForPattern(text), $options: 'i' });
