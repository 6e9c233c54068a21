// No single index suits both a broad and a rare filter. An index in the sort order scans far to find rare
// matches, and an index on the range must sort every match of a broad one. MongoDB caches its choice by the
// query's shape and not its values, so this planner chooses for each query, from a sample of the claims.
import type { Document } from 'mongodb';
import type { RowOrder } from '../blocks/matching.ts';
import { allOf } from '../database/filters.ts';
import { UTILIZED, type Condition } from './conditions.ts';
import { countMatches, testerOf, type Sample } from './estimates.ts';

export interface QueryPlan {
  index: string;
  filter: Document;
  /** The estimated work, as a number of index keys read. */
  cost: number;
}

/**
 * The order and number of the rows that are wanted. It is null for a count, which needs all rows in any
 * order.
 */
type WantedRows = RowOrder | null;

// These costs are relative to reading one index key.
const READ_CLAIM = 2.5;
const SORT_ROW = 0.5;

/**
 * The walk through the sample may stop after this many matches, if the first came early. The filter is then broad,
 * and the rest of the sample would not change the choice of index.
 */
const ENOUGH_MATCHES = 30;

interface Candidate {
  index: string;
  leader?: Condition;
  /**
   * These are bit masks, with one bit for each condition. `bounding` has those that limit which index keys are read,
   * and `tested` those that can be checked on the keys without fetching the claim.
   */
  bounding: number;
  tested: number;
  order: 'id' | 'amount' | null;
  readsClaim: boolean;
}

function candidatesFor(conditions: Condition[], wanted: WantedRows): Candidate[] {
  const maskOf = (picks: (condition: Condition) => unknown): number =>
    conditions.reduce((mask, condition, bit) => (picks(condition) ? mask | (1 << bit) : mask), 0);
  const ids = maskOf(({ isIdRange }) => isIdRange);
  const tail = maskOf(({ isInIndexSuffix }) => isInIndexSuffix);
  const all = maskOf(() => true);
  const led = conditions.flatMap((leader, bit): Candidate[] => {
    if (!leader.lead) return [];
    const { index, isRange, readsClaim = false, lacksSuffix } = leader.lead;
    const tested = (1 << bit) | (lacksSuffix ? ids : tail);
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
    readsClaim: all !== ids || wanted?.order === 'amount',
  };
  const everyAmount: Candidate = {
    index: 'utilized',
    bounding: 0,
    tested: tail,
    order: 'amount',
    readsClaim: tail !== all,
  };
  if (wanted?.order !== 'amount') return [...led, everyId];
  const amounts = maskOf(({ lead }) => lead?.index === 'utilized');
  const someAmounts = conditions.flatMap(({ amountIndex }, bit): Candidate[] => {
    const bounding = (1 << bit) | amounts;
    const tested = bounding | ids;
    return amountIndex
      ? [{ index: amountIndex, bounding, tested, order: 'amount', readsClaim: tested !== all }]
      : [];
  });
  return [...someAmounts, ...led, ...(amounts === 0 ? [everyAmount] : []), everyId];
}

/** Walks the sample in the wanted order. Gives, for each row, the mask of the conditions that it meets. */
function matchMasks(conditions: Condition[], wanted: WantedRows, sample: Sample): number[] {
  const { rows, byAmount } = sample;
  const all = (1 << conditions.length) - 1;
  const masks: number[] = [];
  let matches = 0;
  let firstMatch = 0;
  const testers = conditions.map(({ estimate }) => testerOf(estimate, sample));
  for (let step = 0; step < rows.length; step++) {
    const rank = wanted?.isFalling ? rows.length - 1 - step : step;
    const position = wanted?.order === 'amount' ? (byAmount[rank] ?? 0) : rank;
    let met = 0;
    for (let bit = 0; bit < testers.length; bit++) if (testers[bit]?.(position)) met |= 1 << bit;
    masks.push(met);
    if (met !== all) continue;
    firstMatch ||= masks.length;
    if (++matches === ENOUGH_MATCHES && wanted && firstMatch * 5 < masks.length) break;
  }
  return masks;
}

/** Picks the candidate with the lowest estimated cost. Costs are counted in rows of the sample. */
function cheapest(
  candidates: Candidate[],
  conditions: Condition[],
  wanted: WantedRows,
  sample: Sample,
): { chosen?: Candidate; cost: number } {
  const masks = matchMasks(conditions, wanted, sample);
  const all = (1 << conditions.length) - 1;
  const countMeeting = (mask: number, end = masks.length): number => {
    let count = 0;
    for (let row = 0; row < end; row++) if (((masks[row] ?? 0) & mask) === mask) count++;
    return count;
  };
  const matches = countMeeting(all);
  // Matches can bunch up in the sort order: for example, cancelled claims all come last by amount. A scan must then
  // read all rows before them. This counts those rows, less the gap that evenly spread matches would leave.
  const rowsBeforeFirstMatch = Math.max(
    0,
    masks.indexOf(all) - Math.ceil((2 * masks.length) / (matches + 1)),
  );
  const scale = sample.rows.length / masks.length;

  const costOf = ({ bounding, tested, order, readsClaim }: Candidate): number => {
    const inOrder = wanted !== null && wanted.order === order;
    const perRow = readsClaim ? READ_CLAIM : inOrder || !wanted ? 0 : SORT_ROW;
    // A condition that no sampled row meets is taken to be rare, not impossible.
    const fullCost = Math.max(0.5, countMeeting(bounding)) + countMeeting(tested) * perRow;
    if (!inOrder || matches === 0) return fullCost * scale;
    const portion = Math.min(1, wanted.rows / ((matches * sample.claims) / sample.rows.length));
    return (
      countMeeting(bounding, rowsBeforeFirstMatch) +
      countMeeting(tested, rowsBeforeFirstMatch) * perRow +
      portion * fullCost
    );
  };
  const costs = candidates.map(costOf);
  const lowest = Math.min(...costs);
  return { chosen: candidates[costs.indexOf(lowest)], cost: (lowest * sample.claims) / sample.rows.length };
}

export function planFor(conditions: Condition[], wanted: WantedRows, sample: Sample): QueryPlan {
  const candidates = candidatesFor(conditions, wanted);
  // A count needs its cost even where there is no choice, because a costly one is read in parts.
  const canChoose = (candidates.length > 1 || !wanted) && sample.rows.length > 0;
  const { chosen, cost } = canChoose
    ? cheapest(candidates, conditions, wanted, sample)
    : { chosen: candidates[0], cost: 0 };
  const filters = conditions.map((condition) =>
    condition === chosen?.leader ? (condition.lead?.filter ?? condition.filter) : condition.filter,
  );
  // MongoDB tests an index's later fields only if the query bounds its first, so this adds a bound that always holds.
  if (chosen?.index === 'utilized' && !chosen.leader) filters.push({ [UTILIZED]: { $gte: 0 } });
  return { index: chosen?.index ?? '_id_', filter: allOf(filters), cost };
}

/** An index is quicker than the search blocks for a condition that fewer than this share of the claims meet. */
const NARROW_SHARE = 0.001;

export function hasNarrowCondition(conditions: Condition[], sample: Sample): boolean {
  const enough = Math.floor(sample.rows.length * NARROW_SHARE);
  return conditions.some(({ lead, estimate }) => lead && countMatches(estimate, sample, enough) < enough);
}
