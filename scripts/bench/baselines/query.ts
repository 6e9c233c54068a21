import { spanOf, type Span } from '../../../src/domain/calendar/days.ts';
import { ZONE } from '../data.ts';

export const TIME_LIMIT_MS = 60_000;
export const PAGE = 25;

export type Query = URLSearchParams;

export const valuesOf = (query: Query, name: string): string[] | undefined => query.get(name)?.split(',');

export const spanIn = (query: Query): Span =>
  spanOf({ from: query.get('from') ?? undefined, to: query.get('to') ?? undefined }, ZONE);

/** A range's bounds, in paise. */
export const boundsOf = (
  query: Query,
  name: string,
): [operator: 'gt' | 'gte' | 'lt' | 'lte', paise: number][] =>
  (['gt', 'gte', 'lt', 'lte'] as const).flatMap((operator) => {
    const rupees = query.get(`${name}[${operator}]`);
    return rupees === null ? [] : [[operator, Math.round(Number(rupees) * 100)]];
  });

export const FIGURES = ['proposedBudget', 'approvedBudget', 'utilizedBudget', 'payableAmount'] as const;

export const inRupees = (row: Record<string, unknown>): Record<string, unknown> =>
  Object.fromEntries(
    Object.entries(row).map(([field, value]) => [
      field,
      field === 'key' ? value : Number(value) / (field === 'claims' ? 1 : 100),
    ]),
  );
