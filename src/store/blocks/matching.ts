import { sum } from '../../domain/money.ts';
import { limitsOf, type Range } from '../../domain/queries.ts';
import { bufferOf } from '../database/binary.ts';
import { perDb, type Db } from '../database/db.ts';
import type { BlockReader } from './load.ts';
import { ALL_IDS, MAX_ROWS, type IdSpan } from './spans.ts';

/** A condition in the form in which a block can test it. */
export type BlockTest =
  | { facets: string[]; isNegated?: true; categoryAmount?: Range }
  | { figure: 'approvedBudget' | 'utilizedBudget'; range: Range }
  | { ids: IdSpan };

type Amounts = Float64Array | Uint32Array;
type Counts = Uint32Array | Uint16Array;

export interface ClaimBlock {
  /** The approved and then the utilized paise of each claim. */
  amounts: Amounts;
  /** The payable, the unpaid and then the recovered paise of each claim. */
  payables: Amounts;
  /** The number that this process has given to each of the block's facets, in the order of `ends`. */
  facetNumbers: Counts;
  ends: Counts;
  rows: Uint16Array;
  categoryAmounts: Amounts;
}

/** Most facets are in most blocks, so a process keeps each name once and gives it a number. */
const facetNumbersOf = perDb(() => new Map<string, number>());

function numberOfFacet(numbers: Map<string, number>, facet: string): number {
  if (!numbers.has(facet)) numbers.set(facet, numbers.size);
  return numbers.get(facet) ?? 0;
}

/** Keeps the amounts as 32-bit integers if they all fit, as they nearly always do. That halves their memory. */
function narrowed(amounts: Float64Array): Amounts {
  return amounts.every((amount) => amount < 2 ** 32) ? Uint32Array.from(amounts) : amounts;
}

/** Keeps the counts as 16-bit integers if they all fit, to halve their memory too. */
const shortened = (counts: Uint32Array): Counts =>
  counts.every((count) => count < 2 ** 16) ? Uint16Array.from(counts) : counts;

export const CLAIMS: BlockReader<ClaimBlock> = {
  shelf: 'claimBlocks',
  fields: ['amounts', 'payables', 'facets', 'ends', 'rows', 'categoryAmounts'],
  unpack: (block, db) => {
    const numbers = facetNumbersOf(db);
    const value = {
      amounts: narrowed(new Float64Array(bufferOf(block.amounts))),
      payables: narrowed(new Float64Array(bufferOf(block.payables))),
      facetNumbers: shortened(
        Uint32Array.from(JSON.parse(block.facets) as string[], (facet) => numberOfFacet(numbers, facet)),
      ),
      ends: shortened(new Uint32Array(bufferOf(block.ends))),
      rows: new Uint16Array(bufferOf(block.rows)),
      categoryAmounts: narrowed(new Float64Array(bufferOf(block.categoryAmounts))),
    };
    return { value, bytes: sum(Object.values(value).map(({ byteLength }) => byteLength)) };
  },
};

type Limits = ReturnType<typeof limitsOf>;
type FacetTest = Extract<BlockTest, { facets: string[] }> & {
  limits?: Limits;
  /** Holds a 1 at the number of each of the test's facets. */
  wanted?: Uint8Array;
};

/** Finds the test's facets in a block. One pass finds them all, so that twenty outlets cost no more than one. */
function positionsOf(test: FacetTest, facetNumbers: Counts, numbers: Map<string, number>): number[] {
  if (test.facets.length <= 2)
    return test.facets
      .map((facet) => facetNumbers.indexOf(numbers.get(facet) ?? -1))
      .filter((position) => position >= 0);
  // Unpacking a block can number further facets.
  if (test.wanted?.length !== numbers.size) {
    test.wanted = new Uint8Array(numbers.size);
    for (const facet of test.facets) test.wanted[numbers.get(facet) ?? -1] = 1;
  }
  const { wanted } = test;
  const positions: number[] = [];
  for (let at = 0, count = facetNumbers.length; at < count; at++)
    if (wanted[facetNumbers[at] ?? 0] === 1) positions.push(at);
  return positions;
}

// These arrays are reused for every block, so that a search allocates little. `passed` counts the tests that each
// claim has passed so far, and `matches` lists the positions of the claims that match.
const passed = new Uint8Array(MAX_ROWS);
const matches = new Uint16Array(MAX_ROWS);
const EVERY_ROW = Uint16Array.from(matches, (_match, row) => row);
const EXCLUDED = 255;

/**
 * Applies one test to the claims that have passed the `needed` tests before it. Those that have one of its facets
 * count one more pass, or are excluded if the test is negated. Writes them to `matches`, and gives their number.
 */
function applyTest(
  { facetNumbers, ends, rows, categoryAmounts }: ClaimBlock,
  test: FacetTest,
  numbers: Map<string, number>,
  needed: number,
): number {
  const { isNegated, limits } = test;
  let found = 0;
  for (const position of positionsOf(test, facetNumbers, numbers)) {
    for (let at = position === 0 ? 0 : (ends[position - 1] ?? 0), end = ends[position] ?? 0; at < end; at++) {
      const row = rows[at] ?? 0;
      if (passed[row] !== needed) continue;
      if (limits && ((categoryAmounts[at] ?? 0) < limits.min || (categoryAmounts[at] ?? 0) > limits.max))
        continue;
      passed[row] = isNegated ? EXCLUDED : needed + 1;
      matches[found++] = row;
    }
  }
  return found;
}

/** Keeps the claims whose figure is within the limits. `column` is 0 for the approved amount and 1 for the utilized. */
function keepWithin(amounts: Amounts, rows: Uint16Array, column: number, { min, max }: Limits): Uint16Array {
  if (min === 0 && max === Infinity) return rows;
  let found = 0;
  for (let at = 0, count = rows.length; at < count; at++) {
    const row = rows[at] ?? 0;
    const amount = amounts[2 * row + column] ?? 0;
    // Counting without a branch is much quicker where about half of the claims match.
    matches[found] = row;
    found += Number(amount >= min) & Number(amount <= max);
  }
  return matches.subarray(0, found);
}

/**
 * Makes a function that gives the positions of a block's matching claims, in any order. Its result is valid only
 * until its next call, which reuses the array.
 */
export function matcherFor(db: Db, tests: BlockTest[]): (block: ClaimBlock) => Uint16Array {
  const numbers = facetNumbersOf(db);
  const limitsOn = (figure: string): Limits =>
    limitsOf(tests.flatMap((test) => ('figure' in test && test.figure === figure ? [test.range] : [])));
  const approved = limitsOn('approvedBudget');
  const utilized = limitsOn('utilizedBudget');
  const facetTests = tests
    .filter((test) => 'facets' in test)
    .map((test) => ({ ...test, limits: test.categoryAmount && limitsOf([test.categoryAmount]) }));
  const negated = facetTests.filter(({ isNegated }) => isNegated);
  const required = facetTests.filter(({ isNegated }) => !isNegated);

  function withFacets(block: ClaimBlock): Uint16Array {
    const all = EVERY_ROW.subarray(0, block.amounts.length / 2);
    if (facetTests.length === 0) return all;
    passed.fill(0);
    for (const test of negated) applyTest(block, test, numbers, 0);
    if (required.length === 0) return all.filter((row) => passed[row] === 0);
    let found = 0;
    for (const [needed, test] of required.entries())
      if ((found = applyTest(block, test, numbers, needed)) === 0) break;
    return matches.subarray(0, found);
  }
  return (block) =>
    keepWithin(block.amounts, keepWithin(block.amounts, withFacets(block), 0, approved), 1, utilized);
}

/** Gives the ids that all of the tests allow. */
export function spanOfTests(tests: BlockTest[]): IdSpan {
  const spans = [ALL_IDS, ...tests.flatMap((test) => ('ids' in test ? [test.ids] : []))];
  return {
    since:
      spans
        .map(({ since }) => since)
        .sort()
        .at(-1) ?? '',
    before: spans.map(({ before }) => before).sort()[0] ?? '',
  };
}

/** The order and number of the rows that a page needs. */
export interface RowOrder {
  order: 'id' | 'amount';
  isFalling: boolean;
  rows: number;
}
