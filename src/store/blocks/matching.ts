import { sum } from '../../domain/money.ts';
import type { Range } from '../../domain/queries.ts';
import { perDb, type Db } from '../db.ts';
import { bufferOf } from '../unpacked.ts';
import type { BlockReader } from './reading.ts';
import { ALL_IDS, MAX_ROWS, type IdSpan } from './spans.ts';

/** A condition in the form in which a block can test it. */
export type BlockTest =
  | { facets: string[]; isNegated?: true; categoryAmount?: Range }
  | { figure: 'approvedBudget' | 'utilizedBudget'; range: Range }
  | { ids: IdSpan };

type Amounts = Float64Array | Uint32Array;

export interface ClaimBlock {
  /** The approved and then the utilized paise of each claim. */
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

export const CLAIMS: BlockReader<ClaimBlock> = {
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

/** Makes a function that gives the positions of a block's matching claims. Its next call overwrites them. */
export function matcherFor(db: Db, tests: BlockTest[]): (block: ClaimBlock) => Uint16Array {
  const numbers = facetNumbersOf(db);
  const limitsOn = (figure: string): ReturnType<typeof limitsOf> =>
    limitsOf(tests.flatMap((test) => ('figure' in test && test.figure === figure ? [test.range] : [])));
  const { min: minApproved, max: maxApproved } = limitsOn('approvedBudget');
  const { min: minUtilized, max: maxUtilized } = limitsOn('utilizedBudget');
  const facetTests = tests
    .filter((test) => 'facets' in test)
    .map((test) => ({ ...test, limits: test.categoryAmount && limitsOf([test.categoryAmount]) }));
  /** For each claim of the block, the number of tests that it has passed in a row. */
  const passed = new Uint8Array(MAX_ROWS);
  const matches = new Uint16Array(MAX_ROWS);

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
      if (!isAnyThere) return matches.subarray(0, 0);
      needed++;
    }
    let found = 0;
    for (let row = 0, count = amounts.length / 2; row < count; row++) {
      if (passed[row] !== needed) continue;
      const approved = amounts[2 * row] ?? 0;
      const utilized = amounts[2 * row + 1] ?? 0;
      if (
        approved >= minApproved &&
        approved <= maxApproved &&
        utilized >= minUtilized &&
        utilized <= maxUtilized
      )
        matches[found++] = row;
    }
    return matches.subarray(0, found);
  };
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
