// A recovery takes back money that was paid for a claim and later proved undue. It changes neither the invoice nor
// its GST and TDS. The dealer owes it from its approval until payments have netted it, or it is repaid or waived.
import type { RecoveryEntryKind, RecoveryStatus } from '../../../models/vocabulary.ts';
import type { Day } from '../calendar/days.ts';
import { sum, type Paise } from '../money.ts';
import type { Signature } from '../people/user.ts';

/** What one person has asked for, and another must approve. */
export interface Asking extends Signature {
  amountPaise: Paise;
  reason: string;
}

/** One change to what the dealer owes. Entries are only ever added, so a past statement stays as it was. */
export interface RecoveryEntry {
  kind: RecoveryEntryKind;
  date: Day;
  /** It is negative where the dealer owes less after it. */
  amountPaise: Paise;
  /** The bank's reference of a repayment, or the number of the payment that netted it. */
  reference: string | null;
  paymentId: string | null;
  reason: string | null;
  /** Null on what a payment did. */
  recorded: Signature | null;
}

/** The part of a recovery that a payment will net once it is paid. */
interface PendingNetting {
  paymentId: string;
  paymentNumber: string;
  amountPaise: Paise;
}

export interface Recovery {
  recoveryId: string;
  /** It is also the id of its voucher, and the name of its bill in the dealer's ledger. */
  recoveryNumber: string;
  requestId: string;
  requestNumber: string;
  dealerId: string;
  /** The claim's region. */
  region: string | null;
  /** The claim's initiators, who may not stop the recovery on their word alone. */
  initiatorIds: string[];
  status: RecoveryStatus;
  asked: Asking;
  approved: Signature | null;
  cancelled: (Signature & { reason: string }) | null;
  /** Set while a waiver waits for approval. */
  waiver: Asking | null;
  entries: RecoveryEntry[];
  pendingNettings: PendingNetting[];
  /** Every save raises it. */
  version: number;
}

export const totalOf = (parts: { amountPaise: Paise }[]): Paise =>
  sum(parts.map(({ amountPaise }) => amountPaise));

/** Gives what the dealer still owes. */
export const outstandingOf = ({ entries }: Pick<Recovery, 'entries'>): Paise => totalOf(entries);

/** Gives what the dealer still owes, and no pending payment will net. */
export const freeOf = (recovery: Recovery): Paise =>
  outstandingOf(recovery) - totalOf(recovery.pendingNettings);

/** Gives by how much entries of these kinds have lowered what the dealer owes. */
export const loweredBy = ({ entries }: Recovery, ...kinds: RecoveryEntryKind[]): Paise =>
  0 - totalOf(entries.filter(({ kind }) => kinds.includes(kind)));

/** Gives what waits for a second person: the recovery itself, or a waiver of it. */
export const awaitedOf = ({ status, asked, waiver }: Recovery): Asking | null =>
  status === 'REQUESTED' ? asked : waiver;

/** A repayment is known by its reference, and stands unless a later entry with that reference has voided it. */
export const standingRepayments = ({ entries }: Recovery): RecoveryEntry[] =>
  entries.filter(
    ({ kind, reference }, position) =>
      kind === 'REPAYMENT' &&
      !entries
        .slice(position)
        .some((later) => later.kind === 'REPAYMENT_VOIDED' && later.reference === reference),
  );

/** A closed recovery opens again if the payment that netted it comes back, or its repayment is voided. */
export function withEntry(
  recovery: Recovery,
  entry: Pick<RecoveryEntry, 'kind' | 'date' | 'amountPaise'> & Partial<RecoveryEntry>,
): Recovery {
  const entries = [
    ...recovery.entries,
    { reference: null, paymentId: null, reason: null, recorded: null, ...entry },
  ];
  return { ...recovery, entries, status: outstandingOf({ entries }) > 0 ? 'OPEN' : 'CLOSED' };
}

const ENTRY_NAMES: Record<RecoveryEntryKind, string> = {
  RECOVERY: 'To be recovered',
  NETTING: 'Taken off payment',
  NETTING_UNDONE: 'Owed again after the reversal of payment',
  REPAYMENT: 'Repaid, reference',
  REPAYMENT_VOIDED: 'Owed again after the voiding of repayment',
  WAIVER: 'Waived',
};

/** Says in a few words what an entry is, and why. */
export const describeRecoveryEntry = ({ kind, reference, reason }: RecoveryEntry): string =>
  ENTRY_NAMES[kind] + (reference ? ` ${reference}` : '') + (reason ? `: ${reason}` : '');

/** A recovery or a waiver should be decided within this many days. Nothing happens if it is later. */
export const APPROVAL_DAYS = 7;
