import type { Document } from 'mongodb';
import type { RollupDocument } from '../../../models/kpi-rollup.ts';
import type { Day } from '../../domain/calendar/days.ts';
import { CUBES, type Cube, type KpiTables, type Source } from '../../domain/kpis/cubes.ts';
import { grainOf, slicesIn, startOfSlice, type PeriodRange } from '../../domain/kpis/periods.ts';
import { addUp, pack, type KpiTable, type PackedKpiTable } from '../../domain/kpis/table.ts';
import { chunksOf, unique } from '../../domain/lists.ts';
import { binaryOf, bufferOf, contentHash } from '../database/binary.ts';
import type { Db, Tx } from '../database/db.ts';

/**
 * Splitting keeps a rollup below MongoDB's document limit, however many dealers there are. A histogram can
 * take 30 kB.
 */
const ROWS_PER_PART = { sumsOnly: 2_500, withSpreads: 400 };

/** What was counted for one month, day or slice. */
export interface Rollup {
  period: string;
  tables: KpiTables;
}

/** Gives the start of the ids of a cube's rollups. Three sources have the same cubes, so two of them are named too. */
export const rollupName = (source: Source, cube: Cube): string =>
  source === 'approved' || source === 'settled' ? `${source}:${cube}` : cube;

const namesIn = (source: Source): string[] => CUBES[source].map((cube) => rollupName(source, cube));

export const idsWithin = (names: string[], ranges: PeriodRange[]): Document => ({
  $or: names.flatMap((name) =>
    ranges.map(({ grain, first, last }) => ({
      _id: { $gte: `${name}/${grain}/${first}`, $lt: `${name}/${grain}/${last}~` },
    })),
  ),
});

const periodOf = (id: string): string => id.split('/')[2] ?? '';

function documentsOf(name: string, period: string, table: KpiTable): RollupDocument[] {
  const all = [...table];
  const hasSpreads = all.some(([, { histogram }]) => histogram.length > 0);
  return chunksOf(all, ROWS_PER_PART[hasSpreads ? 'withSpreads' : 'sumsOnly']).map((rows, part) => {
    const { keys, values, spreads } = pack(period, rows);
    const content = {
      keys: keys.join('\n'),
      values: binaryOf(values),
      ...(hasSpreads && { spreads: binaryOf(spreads) }),
    };
    return {
      _id: `${name}/${grainOf(period)}/${period}/${part}`,
      ...content,
      digest: contentHash(Object.values(content)),
    };
  });
}

export const unpackRollup = ({ _id, keys, values, spreads }: RollupDocument): PackedKpiTable => ({
  period: periodOf(_id),
  keys: keys.split('\n'),
  values: new Float64Array(bufferOf(values)),
  spreads: new Uint32Array(bufferOf(spreads)),
});

export const oldestFirst = (packs: PackedKpiTable[]): PackedKpiTable[] =>
  packs.sort((one, other) => (one.period < other.period ? -1 : 1));

/** Deletes the rollups of this source in the `outdated` ranges, and stores the `fresh` ones. */
export async function replaceRollups(
  db: Db,
  source: Source,
  { outdated, fresh }: { outdated: PeriodRange[]; fresh: Rollup[] },
  session: Tx,
): Promise<void> {
  await db.driver.rollups.deleteMany(idsWithin(namesIn(source), outdated), { session });
  const documents = fresh.flatMap(({ period, tables }) =>
    [...tables].flatMap(([cube, table]) => documentsOf(rollupName(source, cube), period, table)),
  );
  if (documents.length > 0) await db.driver.rollups.insertMany(documents, { session });
}

export async function sumRollups(
  db: Db,
  source: Source,
  range: PeriodRange,
  session: Tx,
): Promise<KpiTables> {
  const documents = await db.driver.rollups
    .find(idsWithin(namesIn(source), [range]), { hint: '_id_', batchSize: 10_000, session })
    .toArray();
  return new Map(
    CUBES[source].map((cube) => [
      cube,
      addUp(
        oldestFirst(
          documents.filter(({ _id }) => _id.startsWith(`${rollupName(source, cube)}/`)).map(unpackRollup),
        ),
      ),
    ]),
  );
}

/** Where the day's stored slices begin, earliest first. */
export async function sliceStarts(db: Db, source: Source, day: Day, session: Tx): Promise<Date[]> {
  const documents = await db.driver.rollups
    .find(idsWithin(namesIn(source), [slicesIn(day)]), {
      hint: '_id_',
      projection: { _id: 1 },
      batchSize: 10_000,
      session,
    })
    .toArray();
  return unique(documents.map(({ _id }) => periodOf(_id)))
    .sort()
    .map(startOfSlice);
}
