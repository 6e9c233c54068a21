// A permission says what a member of staff may do, and their reach says where.
import type { User } from '../people/user.ts';
import { forbidden, type Refusal } from '../refusal.ts';

/** All regions, or only those listed. What has no region is in reach only of those who have all. */
export type Reach = 'ALL' | string[];

type Limited = Pick<User, 'regions'>;

export const reachOf = ({ regions }: Limited): Reach => (regions.length === 0 ? 'ALL' : regions);

export const isInReach = (reach: Reach, region: string | null): boolean =>
  reach === 'ALL' || (region !== null && reach.includes(region));

export const reaches = (user: Limited, region: string | null): boolean => isInReach(reachOf(user), region);

/** `what` is worded to follow "may". The refusal names only the user's own regions. */
export const checkReach = (user: Limited, region: string | null, what: string): Refusal | null =>
  reaches(user, region)
    ? null
    : forbidden('OUTSIDE_REGIONS', `You may ${what} only in ${user.regions.join(', ')}.`);

export const isLimited = (user: Limited): boolean => reachOf(user) !== 'ALL';

/** For something that reaches beyond the user's regions. `what` is worded to follow "may". */
export const needsAllRegions = (what: string): Refusal =>
  forbidden('ALL_REGIONS_REQUIRED', `Only someone who has all regions may ${what}.`);

/** Narrows the regions that a query asks for to the user's own. Undefined stands for all, in and out. */
export const regionsWithin = (user: Limited, asked?: string[]): string[] | undefined =>
  isLimited(user) ? user.regions.filter((region) => asked?.includes(region) ?? true) : asked;
