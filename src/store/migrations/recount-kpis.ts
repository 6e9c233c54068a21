import { CUBES } from '../../domain/kpis/cubes.ts';
import { inTransaction, type Db } from '../database/db.ts';
import { readSetting } from '../installation/settings.ts';
import { markEverything } from '../kpis/marks.ts';

/**
 * In format 1, turnaround rollups have no histograms and KPI marks have no instants. Up to format 4, those rollups
 * know an approver by their address. This fills in the marks, and deletes those rollups so that a worker counts them
 * again.
 */
export async function recountKpis(db: Db): Promise<void> {
  await db.driver.marks.updateMany({ instants: { $exists: false } }, { $set: { instants: [] } });
  // Where no worker has run there are no rollups, and the first one counts everything.
  const zone = await readSetting(db, 'kpiZone');
  if (zone === undefined) return;
  await inTransaction(db, (session) => markEverything(db, zone, session));
  await db.driver.rollups.deleteMany({ _id: { $regex: `^(${CUBES.decisions.join('|')})/` } });
}
