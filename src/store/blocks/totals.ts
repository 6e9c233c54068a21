import { chunksOf } from '../../domain/lists.ts';
import type { Paise } from '../../domain/money.ts';
import type { Db } from '../database/db.ts';
import { atOneInstant, type Snapshot } from '../database/snapshot.ts';
import { BLOCKS_AT_ONCE, planWithBlocks, readBlocks } from './load.ts';
import { CLAIMS, matcherFor, spanOfTests, type BlockTest, type ClaimBlock } from './matching.ts';
import type { IdSpan } from './spans.ts';

export interface ClaimTotals {
  claims: number;
  approvedBudget: Paise;
  utilizedBudget: Paise;
  payableAmount: Paise;
  /** The part of `payableAmount` that is not settled. */
  unpaidAmount: Paise;
  /** The part of it that recoveries have taken back. */
  recoveredAmount: Paise;
}

/**
 * Gives exact totals, or null if the search blocks are too far out of date. `sumLive` must sum the claims in the
 * spans that no up-to-date block covers.
 */
export const totalsFromBlocks = (
  db: Db,
  tests: BlockTest[],
  sumLive: (spans: IdSpan[], snapshot: Snapshot) => Promise<ClaimTotals>,
): Promise<ClaimTotals | null> =>
  atOneInstant(db, async (snapshot) => {
    const plan = await planWithBlocks(db, spanOfTests(tests), snapshot);
    if (!plan) return null;
    const totals =
      plan.liveSpans.length > 0
        ? await sumLive(plan.liveSpans, snapshot)
        : {
            claims: 0,
            approvedBudget: 0,
            utilizedBudget: 0,
            payableAmount: 0,
            unpaidAmount: 0,
            recoveredAmount: 0,
          };
    const matchesIn = matcherFor(db, tests);
    for (const heads of chunksOf(plan.blocks, BLOCKS_AT_ONCE))
      for (const block of await readBlocks(db, heads, CLAIMS, snapshot))
        addTo(totals, block, matchesIn(block));
    return totals;
  });

function addTo(totals: ClaimTotals, { amounts, payables }: ClaimBlock, rows: Uint16Array): void {
  let approved = 0;
  let utilized = 0;
  let payable = 0;
  let unpaid = 0;
  let recovered = 0;
  for (let at = 0, count = rows.length; at < count; at++) {
    const row = rows[at] ?? 0;
    approved += amounts[2 * row] ?? 0;
    utilized += amounts[2 * row + 1] ?? 0;
    payable += payables[3 * row] ?? 0;
    unpaid += payables[3 * row + 1] ?? 0;
    recovered += payables[3 * row + 2] ?? 0;
  }
  totals.claims += rows.length;
  totals.approvedBudget += approved;
  totals.utilizedBudget += utilized;
  totals.payableAmount += payable;
  totals.unpaidAmount += unpaid;
  totals.recoveredAmount += recovered;
}
