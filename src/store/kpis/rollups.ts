import { Binary, type Document } from 'mongodb';
import type { Cube } from '../../domain/kpi/cubes.ts';
import type { PackedTally, PeriodRange, Tally } from '../../domain/kpi/tally.ts';
import { chunksOf } from '../batching.ts';
import type { Db, Tx } from '../db.ts';
import type { Documents } from '../documents.ts';

/** Keeps a rollup far below MongoDB's document limit, however many dealers or categories there are. */
const ROWS_PER_PART = 2_500;

export interface Rollup {
  cube: Cube;
  period: string;
  tally: Tally;
}

const grainOf = (period: string): PeriodRange['grain'] => (period.length === 7 ? 'month' : 'day');

const idRange = (cube: Cube, { grain, first, last }: PeriodRange): Document => ({
  _id: { $gte: `${cube}/${grain}/${first}`, $lt: `${cube}/${grain}/${last}~` },
});

const documentsOf = ({ cube, period, tally }: Rollup): Documents['rollups'][] =>
  chunksOf([...tally], ROWS_PER_PART).map((rows, part) => ({
    _id: `${cube}/${grainOf(period)}/${period}/${part}`,
    keys: rows.map(([key]) => key).join('\n'),
    values: new Binary(new Uint8Array(Float64Array.from(rows.flatMap(([, measures]) => measures)).buffer)),
  }));

export async function replaceRollups(db: Db, rollups: Rollup[], session: Tx): Promise<void> {
  const ranges = rollups.map(({ cube, period }) =>
    idRange(cube, { grain: grainOf(period), first: period, last: period }),
  );
  await db.rollups.deleteMany({ $or: ranges }, { session });
  const documents = rollups.flatMap(documentsOf);
  if (documents.length > 0) await db.rollups.insertMany(documents, { session });
}

/** Oldest first, and all from one snapshot, so that no figure is caught half written. */
export async function readRollups(
  db: Db,
  cube: Cube,
  ranges: PeriodRange[],
  session?: Tx,
): Promise<PackedTally[]> {
  const options = {
    hint: '_id_',
    batchSize: 10_000,
    ...(session ? { session } : { readConcern: 'snapshot' as const }),
  };
  const documents = await db.rollups
    .find({ $or: ranges.map((range) => idRange(cube, range)) }, options)
    .toArray();
  return documents
    .map(({ _id, keys, values }) => ({
      period: _id.split('/')[2] ?? '',
      keys,
      values: new Float64Array(new Uint8Array(values.value()).buffer),
    }))
    .sort((one, other) => (one.period < other.period ? -1 : 1));
}
