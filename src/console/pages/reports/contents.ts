// Says in plain words what a report holds.
import { listInWords } from '../../api/comma-lists.ts';
import type { Report } from '../../api/types.ts';
import { day, fieldName, joined, sentences } from '../../format.ts';

export const PERIODS: Record<NonNullable<Report['period']>, string> = {
  LAST_WEEK: 'The week before, Monday to Sunday',
  LAST_MONTH: 'The month before',
  MONTH_TO_DATE: 'The month so far',
  QUARTER_TO_DATE: 'The quarter so far',
  YEAR_TO_DATE: 'The financial year so far',
};

const BOUNDS: Partial<Record<string, string>> = { gt: 'over', gte: 'from', lt: 'under', lte: 'up to' };

export const sourceName = (source: string): string =>
  fieldName(source.split('/').at(-1)?.replaceAll('-', ' ') ?? '');

export const describeDays = ({ from, to }: Report['query']): string =>
  sentences(typeof from === 'string' && `from ${day(from)}`, typeof to === 'string' && `up to ${day(to)}`);

/** The days are left out, because a period may take their place. */
export function describeFilters({ from, to, ...filters }: Report['query']): string {
  const describe = (name: string, value: Report['query'][string]): string => {
    if (typeof value === 'object' && !Array.isArray(value))
      return joined(...Object.entries(value).map(([key, each]) => describe(`${name}[${key}]`, each)));
    const [field = '', key] = name.split(/[[\]]/);
    return `${fieldName(field)}${key ? ` ${BOUNDS[key] ?? key}` : ''}: ${listInWords([value].flat().join(', '))}`;
  };
  return joined(...Object.entries(filters).map(([name, value]) => describe(name, value)));
}
