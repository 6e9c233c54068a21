import type { FlagType, HoldReason } from '../../../models/vocabulary.ts';
import type { Claim } from '../claims/claim.ts';
import type { Flag } from '../claims/flag.ts';
import { isInRun } from '../settlement/documents.ts';
import { whyNotPayable } from '../settlement/rights.ts';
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

export function holdsOf(
  claim: Claim,
  flags: Flag[],
  account: BankAccount | null,
  { method, date, includeFlagged }: RunTerms,
): Hold[] {
  const refusal = whyNotPayable(claim);
  if (refusal)
    return [{ reason: isInRun(claim) ? 'IN_ANOTHER_RUN' : 'NOT_PAYABLE', message: refusal.message }];
  const isByBank = method === 'BANK';
  const holds: Hold[] = flags
    .filter(
      ({ type }) =>
        !includeFlagged && !HARMLESS_FLAGS.includes(type) && (isByBank || type !== 'BANK_CHANGED'),
    )
    .map(({ type, message }) => ({ reason: type, message }));
  if (isByBank && !account)
    holds.push({ reason: 'NO_PAYEE', message: 'The dealer has no bank account on record.' });
  if (!isByBank && claim.invoice && claim.invoice.invoiceDate > date)
    holds.push({ reason: 'INVOICED_LATER', message: 'A credit note cannot be dated before its invoice.' });
  return holds;
}
