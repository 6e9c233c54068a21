import { deleteAllButDemoState, hasRealUsers } from '../../store/installation/demo.ts';
import { isUnused } from '../../store/installation/restore.ts';
import { readSetting, writeSetting } from '../../store/installation/settings.ts';
import type { AppContext } from '../context.ts';
import { bringUpToDate } from './installation.ts';

/**
 * Says how far `claimflow demo` has got on this database. Gives null if it holds other data. That includes a demo that
 * was stopped half way and then put to real use, which must never be cleared.
 */
export async function demoState({
  db,
  config,
}: AppContext): Promise<'empty' | 'started' | 'complete' | null> {
  const state = await readSetting(db, 'demo');
  if (state === 'started') return (await hasRealUsers(db, config.ADMIN_EMAIL)) ? null : state;
  return state ?? ((await isUnused(db)) ? 'empty' : null);
}

export const recordDemoState = ({ db }: AppContext, state: 'started' | 'complete'): Promise<void> =>
  writeSetting(db, 'demo', state);

/** Leaves the database as a first start makes it. Call it only for a demo that is `started`. */
export async function clearDemo(context: AppContext): Promise<void> {
  await deleteAllButDemoState(context.db);
  await bringUpToDate(context);
}
