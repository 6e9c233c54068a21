// Adding up every match of a broad filter reads too many claims for one query. So the ids are cut into parts that each
// stay far below the time limit.
import type { Document } from 'mongodb';
import { chunksOf } from '../../domain/lists.ts';
import { takingTurns } from '../../platform/turns.ts';
import { ALL_IDS, idsWithinSpan } from '../blocks/spans.ts';
import { perDb, type Db } from '../database/db.ts';
import { allOf } from '../database/filters.ts';
import { atOneInstant, type Snapshot } from '../database/snapshot.ts';
import type { Condition } from './conditions.ts';
import { testerOf, type Sample } from './estimates.ts';
import { planFor } from './planner.ts';
import { sampleOf } from './sample.ts';

/** The planner's cost of one part, which is about that of reading 30,000 claims. */
const PART_COST = 100_000;

/** A process reads this many parts at a time, however many callers ask, so that other calls still get through. */
const PARTS_AT_ONCE = 2;
const turnsOf = perDb(() => takingTurns({ atOnce: PARTS_AT_ONCE }));

/** This matches every claim. It tells the planner that no index holds all that is wanted of one. */
const READS_CLAIM: Condition = { filter: {}, estimate: () => true };

/** Gives the ids at which the parts after the first begin, such that each holds about as many matches. */
function cutsFor(conditions: Condition[], sample: Sample, parts: number): string[] {
  const testers = conditions.map(({ estimate }) => testerOf(estimate, sample));
  const matches = sample.rows.filter((_row, position) => testers.every((test) => test(position)));
  const rows = matches.length >= parts ? matches : sample.rows;
  return chunksOf(rows, Math.ceil(rows.length / parts))
    .slice(1)
    .flatMap(([first]) => first?._id ?? []);
}

/**
 * Calls `read` with filters that together find each match once. Each part is read on one snapshot, so a claim that
 * changes meanwhile is neither missed nor found twice.
 */
export async function readInParts<T>(
  db: Db,
  conditions: Condition[],
  read: (filter: Document, options: Snapshot & { hint: string }) => Promise<T>,
  partCost = PART_COST,
): Promise<T[]> {
  const sample = await sampleOf(db);
  const { index, filter, cost } = planFor([...conditions, READS_CLAIM], null, sample);
  const readPart = (part: Document): Promise<T> =>
    atOneInstant(db, (snapshot) => read(part, { hint: index, ...snapshot }));
  if (cost <= partCost) return [await readPart(filter)];

  const starts = [ALL_IDS.since, ...cutsFor(conditions, sample, Math.ceil(cost / partCost))];
  const parts = starts.map((since, position) =>
    allOf([filter, idsWithinSpan({ since, before: starts[position + 1] ?? ALL_IDS.before })]),
  );
  const results: T[] = [];
  for (const some of chunksOf(parts, PARTS_AT_ONCE))
    results.push(...(await Promise.all(some.map((part) => turnsOf(db)('parts', () => readPart(part))))));
  return results;
}
