// Checks a claim's recoveries against its trail alone.
import type { Check, Entry, Violation } from './evidence.ts';

interface Details {
  recoveryId: string;
  amountPaise: number;
  outcome?: { wasPaid: boolean };
}

interface Replay {
  isPaid: boolean;
  /** What has been asked for and not yet decided, by recovery. */
  waiting: Map<string, { askerId: string | undefined; amountPaise: number }>;
  /** What the dealer owes on each recovery that was approved. */
  owed: Map<string, number>;
}

/** How each event changes what the dealer owes, as a multiple of its amount. */
const EFFECTS: Partial<Record<string, 1 | -1>> = {
  RECOVERY_APPROVED: 1,
  RECOVERY_NETTED: -1,
  NETTING_UNDONE: 1,
  RECOVERY_REPAID: -1,
  REPAYMENT_VOIDED: 1,
  WAIVER_APPROVED: -1,
};

/** Gives what these entries have taken back from the dealer for good, and so given back to the budget. */
export const recoveredIn = (trail: Entry[]): number =>
  trail
    .filter(({ type }) => type === 'RECOVERY_APPROVED' || type === 'WAIVER_APPROVED')
    .reduce((total, { type, details }) => total + (EFFECTS[type] ?? 0) * (details as Details).amountPaise, 0);

function approvalChecks({ waiting, isPaid }: Replay, { type, actor, details }: Entry): Check[] {
  const { recoveryId, amountPaise } = details as Details;
  const asked = waiting.get(recoveryId);
  const what = type === 'WAIVER_APPROVED' ? 'a waiver' : 'a recovery';
  return [
    asked?.amountPaise !== amountPaise && [4, `${what} was approved for an amount that nobody had asked for`],
    asked?.askerId === actor?.userId && [2, `${what} was approved by the one who asked for it`],
    type === 'RECOVERY_APPROVED' && !isPaid && [4, 'money was recovered that had not been paid'],
  ];
}

function replayEntry(replay: Replay, entry: Entry): Check[] {
  const { type, actor, details } = entry;
  const { recoveryId, amountPaise, outcome } = details as Details;
  const checks = /^(RECOVERY|WAIVER)_APPROVED$/.test(type) ? approvalChecks(replay, entry) : [];
  // An import before data format 5 does not say whether its claim was paid. An invoice shows that it was not.
  if (type === 'REQUEST_IMPORTED') replay.isPaid = outcome?.wasPaid ?? true;
  if (/^(PAYMENT_PAID|CREDIT_NOTE_RECORDED)$/.test(type)) replay.isPaid = true;
  if (/^(PAYMENT_FAILED|CREDIT_NOTE_VOIDED|INVOICE_RECORDED)$/.test(type)) replay.isPaid = false;
  if (/^(RECOVERY|WAIVER)_REQUESTED$/.test(type))
    replay.waiting.set(recoveryId, { askerId: actor?.userId, amountPaise });
  if (/^(RECOVERY|WAIVER)_(APPROVED|CANCELLED)$/.test(type)) replay.waiting.delete(recoveryId);
  const effect = EFFECTS[type];
  if (!effect) return checks;
  const owed = (replay.owed.get(recoveryId) ?? 0) + effect * amountPaise;
  replay.owed.set(recoveryId, owed);
  return [...checks, owed < 0 && [4, 'more was netted, repaid or waived than the dealer owed']];
}

/** `payablePaise` is what the claim was approved for, if its trail says so. */
export function auditRecoveries(trail: Entry[], payablePaise = Infinity): Violation[] {
  if (!trail.some(({ details }) => 'recoveryId' in details)) return [];
  const replay: Replay = { isPaid: false, waiting: new Map(), owed: new Map() };
  return trail.flatMap((entry, position) => {
    const recovered = (): number => recoveredIn(trail.slice(0, position + 1));
    const checks: Check[] = [
      ...replayEntry(replay, entry),
      entry.type === 'RECOVERY_APPROVED' &&
        recovered() > payablePaise && [4, 'more was recovered than was paid'],
      entry.type === 'INVOICE_VOIDED' && recovered() > 0 && [5, 'its invoice was voided after a recovery'],
    ];
    return checks.flatMap((check) =>
      check ? { control: check[0], sequence: entry.sequence, message: check[1] } : [],
    );
  });
}
