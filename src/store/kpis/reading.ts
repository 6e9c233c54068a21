import type { Document } from 'mongodb';
import type { RollupDocument } from '../../../models/kpi-rollup.ts';
import type { Cube } from '../../domain/kpis/cubes.ts';
import type { PeriodRange } from '../../domain/kpis/periods.ts';
import type { PackedKpiTable } from '../../domain/kpis/table.ts';
import type { Db } from '../db.ts';
import { idsWithin, packsOf } from './rollups.ts';

export interface RollupSnapshot {
  packs: PackedKpiTable[];
  computedAt: Date | null;
  /** A committed change has yet to reach the rollups. */
  stale: boolean;
}

type Found = RollupDocument | { computedAt: Date } | { isBehind: true };

const alsoFrom = ({ collectionName }: { collectionName: string }, ...pipeline: Document[]): Document => ({
  $unionWith: { coll: collectionName, pipeline },
});

const IF_ANY = [{ $limit: 1 }, { $project: { isBehind: { $literal: true } } }];

/** Reads everything in one query on one snapshot, so the figures are complete and `stale` is true to them. */
export async function readKpi(db: Db, cube: Cube, ranges: PeriodRange[]): Promise<RollupSnapshot> {
  const found = await db.driver.rollups
    .aggregate<Found>(
      [
        { $match: idsWithin([cube], ranges) },
        alsoFrom(
          db.driver.settings,
          { $match: { _id: 'kpiComputedAt' } },
          { $project: { computedAt: '$value' } },
        ),
        alsoFrom(db.driver.trail, { $match: { inOutbox: true } }, ...IF_ANY),
        alsoFrom(db.driver.marks, { $sort: { _id: 1 } }, ...IF_ANY),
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
