import type { FlagType, HoldReason, PaymentMethod } from '../../../models/vocabulary.ts';
import type { Claim } from '../claims/claim.ts';
import type { Flag } from '../claims/flag.ts';
import { isInRun } from '../settlement/documents.ts';
import { whyNotPayable } from '../settlement/rights.ts';
import { describeHold, type DealerHold } from './dealer-hold.ts';
import type { BankAccount } from './payee.ts';
import type { RunTerms } from './run.ts';

export interface Hold {
  reason: HoldReason;
  message: string;
}

/** A claim that was chosen for a run, and that the run does not pay. */
export interface HeldClaim {
  runId: string;
  requestId: string;
  requestNumber: string;
  dealerCode: string;
  holds: Hold[];
}

/**
 * These flags do not hold a claim back. Its approvers saw them and approved anyway, and neither hints at a wrong
 * payment.
 */
const HARMLESS_FLAGS: FlagType[] = ['OVER_BUDGET', 'LATE'];

/** Gives the flags that hold a claim back from a payment by this method. */
export const holdingFlags = (flags: Flag[], method: PaymentMethod): Pick<Flag, 'type' | 'message'>[] =>
  flags
    .filter(({ type }) => !HARMLESS_FLAGS.includes(type) && (method === 'BANK' || type !== 'BANK_CHANGED'))
    .map(({ type, message }) => ({ type, message }));

export function holdsOf(
  claim: Claim,
  flags: Flag[],
  { account, dealerHold }: { account: BankAccount | null; dealerHold?: DealerHold },
  { method, date, includeFlagged }: RunTerms,
): Hold[] {
  const refusal = whyNotPayable(claim);
  if (refusal)
    return [{ reason: isInRun(claim) ? 'IN_ANOTHER_RUN' : 'NOT_PAYABLE', message: refusal.message }];
  const isByBank = method === 'BANK';
  const holds: Hold[] = includeFlagged
    ? []
    : holdingFlags(flags, method).map(({ type, message }) => ({ reason: type, message }));
  if (dealerHold) holds.unshift({ reason: 'ON_HOLD', message: describeHold(dealerHold) });
  if (isByBank && !account)
    holds.push({ reason: 'NO_PAYEE', message: 'The dealer has no bank account on record.' });
  if (!isByBank && claim.invoice && claim.invoice.invoiceDate > date)
    holds.push({ reason: 'INVOICED_LATER', message: 'A credit note cannot be dated before its invoice.' });
  return holds;
}
