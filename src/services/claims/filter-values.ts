import { can } from '../../domain/access/permissions.ts';
import { reaches } from '../../domain/access/reach.ts';
import { LIMITS } from '../../domain/limits.ts';
import { foldCase } from '../../domain/text.ts';
import { dealerPlaces } from '../../store/people/users.ts';
import type { Call } from '../context.ts';
import { budgetVsActual, expenseCategories } from '../kpis/reports.ts';
import { programmesSeenBy } from '../programmes/find.ts';

export type FilterValues = Record<'regions' | 'states' | 'categories' | 'activityTypes', string[]>;

/** Keeps the first spelling of each value. If there are too many, those that come first are kept. */
function choicesFrom(values: string[]): string[] {
  const spellings = new Map<string, string>();
  for (const value of values) if (!spellings.has(foldCase(value))) spellings.set(foldCase(value), value);
  return [...spellings]
    .slice(0, LIMITS.filterChoices)
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([, value]) => value);
}

/** Gives the values that claims have, the commonest first. They are read from the KPI rollups, and not from the claims. */
async function valuesInClaims(call: Call): Promise<FilterValues> {
  const keysOf = ({ rows }: { rows: { key: string | null; claims: number }[] }): string[] =>
    rows.toSorted((one, other) => other.claims - one.claims).flatMap(({ key }) => key ?? []);
  return {
    regions: keysOf(await budgetVsActual(call, { groupBy: 'region' })),
    states: keysOf(await budgetVsActual(call, { groupBy: 'state' })),
    categories: keysOf(await expenseCategories(call, {})),
    activityTypes: keysOf(await budgetVsActual(call, { groupBy: 'activityType' })),
  };
}

/** Draws only on what the caller could read anyway: its programmes, as staff the dealers, and as management the KPIs. */
export async function filterValuesFor(call: Call): Promise<FilterValues> {
  const { db, actor } = call;
  const [programmes, allPlaces, claimed] = await Promise.all([
    programmesSeenBy(call),
    can(actor, 'directory.read') ? dealerPlaces(db) : [],
    can(actor, 'kpis.read') ? valuesInClaims(call) : null,
  ]);
  const places = allPlaces.filter(({ region }) => reaches(actor, region));
  const choices = (kind: keyof FilterValues, known: string[]): string[] =>
    choicesFrom([...known, ...(claimed?.[kind] ?? [])]);
  return {
    regions: choices(
      'regions',
      places.flatMap(({ region }) => region ?? []),
    ),
    states: choices(
      'states',
      places.flatMap(({ state }) => state ?? []),
    ),
    categories: choices(
      'categories',
      programmes.flatMap(({ categories }) => categories ?? []),
    ),
    activityTypes: choices(
      'activityTypes',
      programmes.flatMap(({ activities }) => activities.map(({ activityType }) => activityType)),
    ),
  };
}
