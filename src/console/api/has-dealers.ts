import { call } from './client.ts';
import { route } from './routes.ts';
import type { Me } from './types.ts';

/** A deactivated dealer counts too, because its claims and payments stay. */
export async function readHasDealers({ kind, regions }: Me): Promise<boolean> {
  // Someone who is limited to regions may see no dealer, but only dealers have regions.
  if (kind !== 'STAFF' || regions.length > 0) return true;
  const hasAny = async (isActive: boolean): Promise<boolean> =>
    (await call(route('GET /dealers', { isActive, limit: 1 }))).data.length > 0;
  return (await hasAny(true)) || hasAny(false);
}
