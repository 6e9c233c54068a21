import { sum, type Paise } from '../../domain/money.ts';
import type { Range } from '../../domain/queries.ts';
import { chunksOf } from '../batching.ts';
import { perDb, type Db } from '../db.ts';
import { atOneInstant, type Snapshot } from '../snapshot.ts';
import { bufferOf } from '../unpacked.ts';
import { BLOCKS_AT_ONCE, planWithBlocks, readBlocks, type BlockReader } from './reading.ts';
import { ALL_IDS, type IdSpan } from './spans.ts';

/** A condition in the form in which a block can test it. */
export type BlockTest =
  | { facets: string[]; isNegated?: true; categoryAmount?: Range }
  | { figure: 'approvedBudget' | 'utilizedBudget'; range: Range }
  | { ids: IdSpan };

export interface ClaimTotals {
  claims: number;
  approvedBudget: Paise;
  utilizedBudget: Paise;
}

type Amounts = Float64Array | Uint32Array;

interface ClaimBlock {
  amounts: Amounts;
  /** The numbers of its facets, in the order of `ends`. */
  facetNumbers: Uint32Array;
  ends: Uint32Array;
  rows: Uint16Array;
  categoryAmounts: Amounts;
}

/** Most facets are in most blocks, so a process keeps each name once and gives it a number. */
const facetNumbersOf = perDb(() => new Map<string, number>());

function numberOfFacet(numbers: Map<string, number>, facet: string): number {
  if (!numbers.has(facet)) numbers.set(facet, numbers.size);
  return numbers.get(facet) ?? 0;
}

/** Nearly all amounts fit in half the room. */
function narrowed(amounts: Float64Array): Amounts {
  return amounts.every((amount) => amount < 2 ** 32) ? Uint32Array.from(amounts) : amounts;
}

const CLAIMS: BlockReader<ClaimBlock> = {
  name: 'claims',
  fields: ['amounts', 'facets', 'ends', 'rows', 'categoryAmounts'],
  unpack: (block, db) => {
    const numbers = facetNumbersOf(db);
    const value = {
      amounts: narrowed(new Float64Array(bufferOf(block.amounts))),
      facetNumbers: Uint32Array.from(JSON.parse(block.facets) as string[], (facet) =>
        numberOfFacet(numbers, facet),
      ),
      ends: new Uint32Array(bufferOf(block.ends)),
      rows: new Uint16Array(bufferOf(block.rows)),
      categoryAmounts: narrowed(new Float64Array(bufferOf(block.categoryAmounts))),
    };
    return { value, bytes: sum(Object.values(value).map(({ byteLength }) => byteLength)) };
  },
};

/** Gives the least and the greatest amount that all of these ranges allow. */
const limitsOf = (ranges: Range[]): { min: number; max: number } => ({
  min: Math.max(0, ...ranges.flatMap(({ gt = -1, gte = 0 }) => [gt + 1, gte])),
  max: Math.min(Infinity, ...ranges.flatMap(({ lt = Infinity, lte = Infinity }) => [lt - 1, lte])),
});

const EXCLUDED = 255;

/** Makes a function that adds a block's matching claims to `totals`. */
function adderFor(db: Db, tests: BlockTest[], totals: ClaimTotals): (block: ClaimBlock) => void {
  const numbers = facetNumbersOf(db);
  const limitsOn = (figure: string): ReturnType<typeof limitsOf> =>
    limitsOf(tests.flatMap((test) => ('figure' in test && test.figure === figure ? [test.range] : [])));
  const { min: minApproved, max: maxApproved } = limitsOn('approvedBudget');
  const { min: minUtilized, max: maxUtilized } = limitsOn('utilizedBudget');
  const facetTests = tests
    .filter((test) => 'facets' in test)
    .map((test) => ({ ...test, limits: test.categoryAmount && limitsOf([test.categoryAmount]) }));
  /** For each claim of the block, the number of tests that it has passed in a row. */
  const passed = new Uint8Array(2 ** 16);

  return ({ amounts, facetNumbers, ends, rows, categoryAmounts }) => {
    passed.fill(0, 0, amounts.length / 2);
    let needed = 0;
    for (const { facets: names, isNegated, limits } of facetTests) {
      let isAnyThere = false;
      for (const name of names) {
        const position = facetNumbers.indexOf(numbers.get(name) ?? -1);
        if (position < 0) continue;
        isAnyThere = true;
        for (let at = ends[position - 1] ?? 0, end = ends[position] ?? 0; at < end; at++) {
          const row = rows[at] ?? 0;
          if (limits && ((categoryAmounts[at] ?? 0) < limits.min || (categoryAmounts[at] ?? 0) > limits.max))
            continue;
          if (passed[row] === needed) passed[row] = isNegated ? EXCLUDED : needed + 1;
        }
      }
      if (isNegated) continue;
      if (!isAnyThere) return;
      needed++;
    }
    let claims = 0;
    let approvedSum = 0;
    let utilizedSum = 0;
    for (let row = 0, count = amounts.length / 2; row < count; row++) {
      if (passed[row] !== needed) continue;
      const approved = amounts[2 * row] ?? 0;
      const utilized = amounts[2 * row + 1] ?? 0;
      if (
        approved < minApproved ||
        approved > maxApproved ||
        utilized < minUtilized ||
        utilized > maxUtilized
      )
        continue;
      claims++;
      approvedSum += approved;
      utilizedSum += utilized;
    }
    totals.claims += claims;
    totals.approvedBudget += approvedSum;
    totals.utilizedBudget += utilizedSum;
  };
}

/** Gives exact totals, or null if the blocks are of no use just now. `sumLive` sums the claims that have changed. */
export function totalsFromBlocks(
  db: Db,
  tests: BlockTest[],
  sumLive: (spans: IdSpan[], snapshot: Snapshot) => Promise<ClaimTotals>,
): Promise<ClaimTotals | null> {
  const spans = [ALL_IDS, ...tests.flatMap((test) => ('ids' in test ? [test.ids] : []))];
  const wanted = {
    since:
      spans
        .map(({ since }) => since)
        .sort()
        .at(-1) ?? '',
    before: spans.map(({ before }) => before).sort()[0] ?? '',
  };
  return atOneInstant(db, async (snapshot) => {
    const plan = await planWithBlocks(db, wanted, snapshot);
    if (!plan) return null;
    const totals =
      plan.liveSpans.length > 0
        ? await sumLive(plan.liveSpans, snapshot)
        : { claims: 0, approvedBudget: 0, utilizedBudget: 0 };
    const add = adderFor(db, tests, totals);
    for (const heads of chunksOf(plan.blocks, BLOCKS_AT_ONCE))
      (await readBlocks(db, heads, CLAIMS, snapshot)).forEach(add);
    return totals;
  });
}
