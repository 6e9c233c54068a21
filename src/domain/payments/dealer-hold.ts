// A hold stops every way of paying one dealer, until someone releases it. It is often put on a suspicion, so the dealer
// is neither told of it nor shown its reason.
import { formatPaise } from '../money.ts';
import type { Person } from '../people/user.ts';
import { conflict, type Refusal } from '../refusal.ts';

export interface DealerHold {
  reason: string;
  by: Person;
  at: Date;
}

/** A dealer has this from its first hold or its first settlement, whichever comes first. */
export interface HoldRecord {
  dealerId: string;
  hold: DealerHold | null;
  /** A hold and a settlement each raise this number, so they conflict, and the later one sees the earlier. */
  stamp: number;
}

export const describeHold = ({ by, reason }: DealerHold): string =>
  `${by.displayName} put the dealer on hold: “${reason}”`;

export const checkNotOnHold = (hold: DealerHold | null | undefined): Refusal | null =>
  hold ? conflict('ON_HOLD', describeHold(hold)) : null;

interface NamedPayment {
  paymentNumber: string;
  netPaise: number;
  dealer: { code: string };
}

const named = ({ paymentNumber, netPaise, dealer }: NamedPayment): string =>
  `Payment ${paymentNumber} of ${formatPaise(netPaise)} to ${dealer.code}`;

export const takenOutWarning = (payment: NamedPayment): string =>
  `${named(payment)} was taken out of its run. After a release, its claims need a new run.`;

export const atBankWarning = (payment: NamedPayment): string =>
  `${named(payment)} is approved, and may be at the bank. Ask the bank to stop it, and then report it as failed. Later bank files leave it out.`;

export const releasedWarning = (payment: NamedPayment): string =>
  `${named(payment)} still has no result, and is in its run's bank file again. Do not send it if the bank has it already.`;

export const leftOutWarning = (payment: NamedPayment): string =>
  `${named(payment)} is left out, because the dealer is on hold.`;
