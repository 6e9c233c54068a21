// No one index serves both a broad and a rare filter: one that gives the order reads on and on for a
// rare match, and one that gives a range must sort all of a broad one. MongoDB's own planner caches its
// choice by the query's shape, not its values, so this one chooses for each query, from a sample.
import type { Document } from 'mongodb';
import { allOf } from '../paging.ts';
import type { Condition } from './conditions.ts';
import type { Sample } from './sample.ts';

export interface Plan {
  index: string;
  filter: Document;
}

/** The order in which rows are wanted, and how many. A count wants all, in no order. */
export type Want = { order: 'id' | 'amount'; rows: number } | null;

// Relative to reading one index key.
const READ_CLAIM = 5;
const SORT_ROW = 0.5;

/** With so many matches seen, more of the sample would not change the choice. */
const ENOUGH_MATCHES = 30;

interface Candidate {
  index: string;
  leader?: Condition;
  /** Bit masks of the conditions that bound the scan, and of those that the index can test. */
  bounding: number;
  tested: number;
  order: 'id' | 'amount' | null;
  readsClaim: boolean;
}

function candidatesFor(conditions: Condition[], want: Want): Candidate[] {
  const maskOf = (picks: (condition: Condition) => unknown): number => conditions.reduce((mask, condition, bit) => (picks(condition) ? mask | (1 << bit) : mask), 0);
  const [ids, tail, all] = [maskOf(({ isIdRange }) => isIdRange), maskOf(({ isInTail }) => isInTail), maskOf(() => true)];
  const led = conditions.flatMap((leader, bit): Candidate[] => {
    if (!leader.lead) return [];
    const { index, isRange, readsClaim = false } = leader.lead;
    const tested = (1 << bit) | (index === 'lineAmounts' ? ids : tail);
    const order = index === 'utilized' ? 'amount' : isRange ? null : 'id';
    return [{ index, leader, bounding: (1 << bit) | (isRange ? 0 : ids), tested, order, readsClaim: readsClaim || tested !== all }];
  });
  const everyId: Candidate = { index: '_id_', bounding: ids, tested: ids, order: 'id', readsClaim: all !== ids || want?.order === 'amount' };
  const everyAmount: Candidate = { index: 'utilized', bounding: 0, tested: tail, order: 'amount', readsClaim: tail !== all };
  const byAmount = want?.order === 'amount' && !led.some(({ index }) => index === 'utilized');
  return [...led, ...(byAmount ? [everyAmount] : []), everyId];
}

/** Gives the share of claims that meet all the conditions in a mask. */
function estimator(conditions: Condition[], { rows }: Sample): (mask: number) => number {
  const counts = new Map<number, number>();
  const all = (1 << conditions.length) - 1;
  let seen = 0;
  for (const row of rows) {
    let met = 0;
    for (let bit = 0; bit < conditions.length; bit++) if (conditions[bit]?.holdsFor(row)) met |= 1 << bit;
    counts.set(met, (counts.get(met) ?? 0) + 1);
    seen++;
    if (counts.get(all) === ENOUGH_MATCHES) break;
  }
  return (mask) => {
    let matches = 0;
    for (const [met, count] of counts) if ((met & mask) === mask) matches += count;
    return matches / seen;
  };
}

function cheapest(candidates: Candidate[], conditions: Condition[], want: Want, sample: Sample): Candidate | undefined {
  const shareOf = estimator(conditions, sample);
  const matches = shareOf((1 << conditions.length) - 1) * sample.claims;
  // A bound that the sample never meets is rare, not empty.
  const unseen = 0.5 / sample.rows.length;
  const costOf = ({ bounding, tested, order, readsClaim }: Candidate): number => {
    const inOrder = want !== null && want.order === order;
    const portion = inOrder && matches > want.rows ? want.rows / matches : 1;
    const perRow = readsClaim ? READ_CLAIM : inOrder || !want ? 0 : SORT_ROW;
    return portion * (Math.max(unseen, shareOf(bounding)) + shareOf(tested) * perRow);
  };
  const costs = candidates.map(costOf);
  return candidates[costs.indexOf(Math.min(...costs))];
}

export function planFor(conditions: Condition[], want: Want, sample: Sample): Plan {
  const candidates = candidatesFor(conditions, want);
  const canChoose = candidates.length > 1 && sample.rows.length > 0;
  const chosen = canChoose ? cheapest(candidates, conditions, want, sample) : candidates[0];
  const filters = conditions.map((condition) => (condition === chosen?.leader ? (condition.lead?.filter ?? condition.filter) : condition.filter));
  return { index: chosen?.index ?? '_id_', filter: allOf(filters) };
}
