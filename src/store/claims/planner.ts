// No one index serves both a broad and a rare filter: one that gives the order reads on and on for a
// rare match, and one that gives a range must sort all of a broad one. MongoDB's own planner caches its
// choice by the query's shape, not its values, so this one chooses for each query, from a sample.
import type { Document } from 'mongodb';
import { allOf } from '../paging.ts';
import { UTILIZED, type Condition } from './conditions.ts';
import type { Sample } from './sample.ts';

export interface QueryPlan {
  index: string;
  filter: Document;
}

/** The order in which rows are wanted, and how many. A count wants all, in no order. */
export type WantedRows = { order: 'id' | 'amount'; isFalling: boolean; rows: number } | null;

// Relative to reading one index key.
const READ_CLAIM = 2.5;
const SORT_ROW = 0.5;

/** With so many matches seen from the very start of the order, the rest of the sample would not change the choice. */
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

function candidatesFor(conditions: Condition[], want: WantedRows): Candidate[] {
  const maskOf = (picks: (condition: Condition) => unknown): number =>
    conditions.reduce((mask, condition, bit) => (picks(condition) ? mask | (1 << bit) : mask), 0);
  const ids = maskOf(({ isIdRange }) => isIdRange);
  const tail = maskOf(({ isInIndexSuffix }) => isInIndexSuffix);
  const all = maskOf(() => true);
  const led = conditions.flatMap((leader, bit): Candidate[] => {
    if (!leader.lead) return [];
    const { index, isRange, readsClaim = false } = leader.lead;
    const tested = (1 << bit) | (index === 'lineAmounts' ? ids : tail);
    const order = index === 'utilized' ? 'amount' : isRange ? null : 'id';
    return [
      {
        index,
        leader,
        bounding: (1 << bit) | (isRange ? 0 : ids),
        tested,
        order,
        readsClaim: readsClaim || tested !== all,
      },
    ];
  });
  const everyId: Candidate = {
    index: '_id_',
    bounding: ids,
    tested: ids,
    order: 'id',
    readsClaim: all !== ids || want?.order === 'amount',
  };
  const everyAmount: Candidate = {
    index: 'utilized',
    bounding: 0,
    tested: tail,
    order: 'amount',
    readsClaim: tail !== all,
  };
  const byAmount = want?.order === 'amount' && !led.some(({ index }) => index === 'utilized');
  return [...led, ...(byAmount ? [everyAmount] : []), everyId];
}

/** Walks the sample in the wanted order. Gives, for each row, the mask of the conditions that it meets. */
function matchMasks(conditions: Condition[], want: WantedRows, sample: Sample): number[] {
  const rows = want?.order === 'amount' ? sample.byAmount : sample.byId;
  const all = (1 << conditions.length) - 1;
  const masks: number[] = [];
  let matches = 0;
  let firstMatch = 0;
  for (const row of want?.isFalling ? rows.toReversed() : rows) {
    let met = 0;
    for (let bit = 0; bit < conditions.length; bit++) if (conditions[bit]?.holdsFor(row)) met |= 1 << bit;
    masks.push(met);
    if (met !== all) continue;
    firstMatch ||= masks.length;
    if (++matches === ENOUGH_MATCHES && want && firstMatch * 5 < masks.length) break;
  }
  return masks;
}

/** Costs are in rows of the sample. */
function cheapest(
  candidates: Candidate[],
  conditions: Condition[],
  want: WantedRows,
  sample: Sample,
): Candidate | undefined {
  const masks = matchMasks(conditions, want, sample);
  const all = (1 << conditions.length) - 1;
  const meeting = (mask: number, end = masks.length): number => {
    let count = 0;
    for (let row = 0; row < end; row++) if (((masks[row] ?? 0) & mask) === mask) count++;
    return count;
  };
  const matches = meeting(all);
  // Filter and order can go together: cancelled claims all come last by amount. A scan must first cross that stretch.
  const rowsBeforeFirstMatch = Math.max(
    0,
    masks.indexOf(all) - Math.ceil((2 * masks.length) / (matches + 1)),
  );
  const scale = sample.byId.length / masks.length;

  const costOf = ({ bounding, tested, order, readsClaim }: Candidate): number => {
    const inOrder = want !== null && want.order === order;
    const perRow = readsClaim ? READ_CLAIM : inOrder || !want ? 0 : SORT_ROW;
    // A bound that the sample never meets is rare, not empty.
    const whole = Math.max(0.5, meeting(bounding)) + meeting(tested) * perRow;
    if (!inOrder || matches === 0) return whole * scale;
    const portion = Math.min(1, want.rows / ((matches * sample.claims) / sample.byId.length));
    return (
      meeting(bounding, rowsBeforeFirstMatch) +
      meeting(tested, rowsBeforeFirstMatch) * perRow +
      portion * whole
    );
  };
  const costs = candidates.map(costOf);
  return candidates[costs.indexOf(Math.min(...costs))];
}

export function planFor(conditions: Condition[], want: WantedRows, sample: Sample): QueryPlan {
  const candidates = candidatesFor(conditions, want);
  const canChoose = candidates.length > 1 && sample.byId.length > 0;
  const chosen = canChoose ? cheapest(candidates, conditions, want, sample) : candidates[0];
  const filters = conditions.map((condition) =>
    condition === chosen?.leader ? (condition.lead?.filter ?? condition.filter) : condition.filter,
  );
  // MongoDB tests an index's later fields only if the query bounds its first.
  if (chosen?.index === 'utilized' && !chosen.leader) filters.push({ [UTILIZED]: { $gte: 0 } });
  return { index: chosen?.index ?? '_id_', filter: allOf(filters) };
}
