import { reaches } from '../access/reach.ts';
import type { User } from '../people/user.ts';
import type { Budget } from './budget.ts';

/**
 * Gives the regions that a budget belongs to: those that it and the budgets above it are for. Failing that, an
 * allocation belongs to its dealer's present region. Any other budget spans all regions, which gives an empty list.
 */
export function regionsOfBudget(
  lineage: Pick<Budget, 'region'>[],
  dealer: Pick<User, 'region'> | null,
): (string | null)[] {
  const named = lineage.flatMap(({ region }) => region ?? []);
  return named.length === 0 && dealer ? [dealer.region] : named;
}

/** `SHARED` is a budget that spans all regions, to someone who has only some. Their claims may still draw on it. */
export type Standing = 'OWN' | 'SHARED' | 'FOREIGN';

export function standingOf(user: Pick<User, 'regions'>, regions: (string | null)[]): Standing {
  if (!regions.every((region) => reaches(user, region))) return 'FOREIGN';
  return regions.length > 0 || reaches(user, null) ? 'OWN' : 'SHARED';
}
