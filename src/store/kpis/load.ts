import type { RollupDocument } from '../../../models/kpi-rollup.ts';
import type { Cube, Source } from '../../domain/kpis/cubes.ts';
import type { PeriodRange } from '../../domain/kpis/periods.ts';
import type { PackedKpiTable } from '../../domain/kpis/table.ts';
import { groupBy } from '../../domain/lists.ts';
import { timeOfId } from '../../platform/ids.ts';
import { perDb, type Db } from '../database/db.ts';
import { alsoFrom, atOneInstant, type Snapshot } from '../database/snapshot.ts';
import { outboxWaitingSince } from '../messages/outbox.ts';
import { idsWithin, oldestFirst, rollupName, unpackRollup } from './rollups.ts';
import { keptOrLoaded, type Head, type Unpacked } from './unpacked.ts';

export interface RollupSnapshot {
  packs: PackedKpiTable[];
  /** Every change before this instant is counted. */
  computedAt: Date | null;
  /** A committed change has yet to reach the rollups. */
  stale: boolean;
}

type RollupHead = Pick<RollupDocument, '_id' | 'digest'>;
type Found = RollupHead | { computedAt: Date } | { waitingId: string; isRoutine?: boolean };

/** A rebuild that only double-checks stands for no change. */
const FOR_A_CHANGE = { isRoutine: { $ne: true } };
const OLDEST = [{ $sort: { _id: 1 } }, { $limit: 1 }, { $project: { waitingId: '$_id', isRoutine: 1 } }];

const earliest = (instants: Date[]): Date | null =>
  instants.toSorted((one, other) => +one - +other)[0] ?? null;

/**
 * A rollup from before format 4 has no hash, and is cached under the empty one. That is safe, because any rollup that
 * replaces it has a real hash.
 */
const headOf = (rollup: RollupHead): Head => ({ id: rollup._id, hash: rollup.digest ?? '' });

/**
 * Most row keys occur in most rollups, so a process keeps one string for each. That saves memory, and two equal keys
 * are then the same string in memory, which is quick to compare.
 */
const sharedKeysOf = perDb(() => new Map<string, string>());

function shared(known: Map<string, string>, key: string): string {
  if (!known.has(key)) known.set(key, key);
  return known.get(key) ?? key;
}

/** A stored rollup is several times as large as an unpacked one, so only a few are held at a time. */
const ROLLUPS_AT_ONCE = 16;

async function loadRollups(db: Db, heads: Head[], snapshot: Snapshot): Promise<Unpacked<PackedKpiTable>[]> {
  const loaded: Unpacked<PackedKpiTable>[] = [];
  for await (const document of db.driver.rollups.find(
    { _id: { $in: heads.map(({ id }) => id) } },
    { ...snapshot, batchSize: ROLLUPS_AT_ONCE },
  )) {
    const rollup = unpackRollup(document);
    const value = { ...rollup, keys: rollup.keys.map((key) => shared(sharedKeysOf(db), key)) };
    const bytes = 8 * value.keys.length + value.values.byteLength + value.spreads.byteLength;
    loaded.push({ ...headOf(document), value, bytes });
  }
  return loaded;
}

/** Reads everything on one snapshot, so that no refresh is seen half done and `stale` describes these very figures. */
export const readKpi = (db: Db, source: Source, cube: Cube, ranges: PeriodRange[]): Promise<RollupSnapshot> =>
  atOneInstant(db, async (snapshot) => {
    const { rollups, settings, kpiMonths, trail, marks } = db.driver;
    const name = rollupName(source, cube);
    const stages = [
      { $match: idsWithin([name], ranges) },
      { $project: { digest: 1 } },
      alsoFrom(settings, { $match: { _id: 'kpiComputedAt' } }, { $project: { computedAt: '$value' } }),
      alsoFrom(kpiMonths, { $sort: { computedAt: -1 } }, { $limit: 1 }),
      alsoFrom(trail, { $match: { inOutbox: true } }, ...OLDEST),
      alsoFrom(marks, ...OLDEST),
      alsoFrom(marks, { $match: FOR_A_CHANGE }, ...OLDEST),
    ];
    const found = await rollups
      .aggregate<Found>(stages, { hint: '_id_', batchSize: 10_000, ...snapshot })
      .toArray();
    const heads = found.filter((each): each is RollupHead => !('computedAt' in each || 'waitingId' in each));
    const packs: PackedKpiTable[] = [];
    for (const [isMonth, own] of groupBy(heads.map(headOf), ({ id }) => id.startsWith(`${name}/month/`)))
      packs.push(
        ...(await keptOrLoaded(db, isMonth ? 'monthRollups' : 'shorterRollups', own, (missing) =>
          loadRollups(db, missing, snapshot),
        )),
      );
    const refreshedAt = found.findLast((each) => 'computedAt' in each)?.computedAt;
    const waiting = found.filter((each) => 'waitingId' in each);
    const changedAts = waiting.flatMap(({ waitingId, isRoutine }) => (isRoutine ? [] : timeOfId(waitingId)));
    return {
      packs: oldestFirst(packs),
      computedAt: refreshedAt ? earliest([refreshedAt, ...changedAts]) : null,
      stale: waiting.length > 0,
    };
  });

/** Gives the time of the oldest change that the rollups lack, or null if they lack none. */
export async function uncountedSince(db: Db): Promise<Date | null> {
  // A change goes from the outbox to a mark, so in this order none is missed on its way.
  const inOutbox = await outboxWaitingSince(db);
  const mark = await db.driver.marks.findOne(FOR_A_CHANGE, {
    sort: { _id: 1 },
    hint: '_id_',
    projection: { _id: 1 },
  });
  return earliest([inOutbox ?? [], mark ? timeOfId(mark._id) : []].flat());
}
