import type { Document } from 'mongodb';
import type { Cube } from '../../domain/kpis/cubes.ts';
import type { PeriodRange } from '../../domain/kpis/periods.ts';
import type { PackedKpiTable } from '../../domain/kpis/table.ts';
import type { Db } from '../db.ts';
import type { Documents } from '../documents.ts';
import { idsWithin, packsOf } from './rollups.ts';

export interface RollupSnapshot {
  packs: PackedKpiTable[];
  computedAt: Date | null;
  /** A committed change has yet to reach the rollups. */
  stale: boolean;
}

type Found = Documents['rollups'] | { computedAt: Date } | { isBehind: true };

const alsoFrom = ({ collectionName }: { collectionName: string }, ...pipeline: Document[]): Document => ({
  $unionWith: { coll: collectionName, pipeline },
});

const IF_ANY = [{ $limit: 1 }, { $project: { isBehind: { $literal: true } } }];

/** One query on one snapshot, so that no figure is caught half written and none that is old is called fresh. */
export async function readKpi(db: Db, cube: Cube, ranges: PeriodRange[]): Promise<RollupSnapshot> {
  const found = await db.rollups
    .aggregate<Found>(
      [
        { $match: idsWithin([cube], ranges) },
        alsoFrom(db.settings, { $match: { _id: 'kpiComputedAt' } }, { $project: { computedAt: '$value' } }),
        alsoFrom(db.activities, { $match: { inOutbox: true } }, ...IF_ANY),
        alsoFrom(db.marks, { $sort: { _id: 1 } }, ...IF_ANY),
      ],
      { hint: '_id_', batchSize: 10_000, readConcern: 'snapshot' },
    )
    .toArray();
  return {
    packs: packsOf(found.filter((each) => 'keys' in each)),
    computedAt: found.find((each) => 'computedAt' in each)?.computedAt ?? null,
    stale: found.some((each) => 'isBehind' in each),
  };
}
