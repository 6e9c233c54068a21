// Works each dealer's earnings out again from its purchases, and holds what was granted against the budgets' ledgers.

export interface EarningsEvidence {
  /** Names the programme and the dealer. */
  name: string;
  tiers: { overPaise: number; percent: number }[];
  /** The sums of the purchases and of the purchase returns that are not voided. */
  bought: number;
  returned: number;
  /** What the ledger of the dealer's allocation shows as added for this programme, less what it shows as taken. */
  posted: number;
  stored?: {
    boughtPaise: number;
    returnedPaise: number;
    earnedPaise: number;
    grantedPaise: number;
    waitingSince: Date | null;
  };
}

/** The rules cut the purchases into slices. This goes another way: each tier adds its step in rate to all above it. */
function earnedFrom({ tiers, bought, returned }: EarningsEvidence): number {
  let [total, lastRate] = [0n, 0n];
  for (const { overPaise, percent } of tiers) {
    const rate = BigInt(percent.toFixed(2).replace('.', ''));
    total += (rate - lastRate) * BigInt(Math.max(0, bought - returned - overPaise));
    lastRate = rate;
  }
  return Number(total / 10_000n) + Number(total % 10_000n >= 5_000n);
}

export function auditEarnings(evidence: EarningsEvidence): string[] {
  const { name, bought, returned, posted, stored } = evidence;
  const {
    boughtPaise = 0,
    returnedPaise = 0,
    earnedPaise = 0,
    grantedPaise = 0,
    waitingSince,
  } = stored ?? {};
  const faults = [
    (boughtPaise !== bought || returnedPaise !== returned) && 'its sums disagree with its purchases',
    earnedPaise !== earnedFrom(evidence) && 'what is earned does not follow from its purchases and the tiers',
    grantedPaise !== posted && "what is granted disagrees with its allocation's ledger",
    Boolean(waitingSince) === (grantedPaise === earnedPaise) &&
      'it is wrongly marked as waiting, or as not waiting',
  ];
  return faults.filter((fault) => fault !== false).map((fault) => `Earnings of ${name}: ${fault}`);
}
