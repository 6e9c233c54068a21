import type { Flag } from '../claims/flag.ts';
import { LIMITS } from '../limits.ts';
import { sum } from '../money.ts';
import type { User } from '../people/user.ts';
import { withNettings } from '../recoveries/netting.ts';
import type { Recovery } from '../recoveries/recovery.ts';
import type { ClaimState } from '../settlement/rights.ts';
import type { Deduction } from '../tax/tds.ts';
import type { DealerHold } from './dealer-hold.ts';
import { holdingFlags, holdsOf, type HeldClaim, type Hold } from './holds.ts';
import type { Payee } from './payee.ts';
import { nettedFrom, recoveredField, type PaidInvoice, type Payment } from './payment.ts';
import type { Run } from './run.ts';

/** One dealer's claims in a run. */
export interface DealerClaims {
  dealer: User;
  payee: Payee | undefined;
  dealerHold?: DealerHold;
  /** Those that the dealer still owes something on, oldest first. */
  recoveries?: Recovery[];
  claims: (ClaimState & { flags: Flag[] })[];
}

const PAYMENT_FULL: Hold = {
  reason: 'PAYMENT_FULL',
  message: `One payment holds at most ${LIMITS.claimsInPayment} claims.`,
};

function sortOut(
  run: Run,
  { payee, dealerHold, claims }: DealerClaims,
): Pick<Payment, 'invoices' | 'withholding'> & { held: HeldClaim[] } {
  const invoices: PaidInvoice[] = [];
  const deductions: Deduction[] = [];
  const held: HeldClaim[] = [];
  for (const { workflow, claim, flags } of claims) {
    const { requestId, requestNumber } = workflow;
    const holds = holdsOf(claim, flags, { account: payee?.account ?? null, dealerHold }, run);
    if (holds.length === 0 && invoices.length === LIMITS.claimsInPayment) holds.push(PAYMENT_FULL);
    if (holds.length > 0 || !claim.invoice) {
      held.push({ runId: run.runId, requestId, requestNumber, dealerCode: claim.dealer.code, holds });
      continue;
    }
    const { invoiceNumber, invoiceDate, financialYear, taxableValuePaise, totalPaise, tds } = claim.invoice;
    if (tds) deductions.push(tds);
    invoices.push({
      requestId,
      requestNumber,
      invoiceNumber,
      invoiceDate,
      financialYear,
      taxableValuePaise,
      totalPaise,
      tdsPaise: tds?.tdsPaise ?? 0,
      taxedPaise: tds?.taxedPaise ?? 0,
      isReversed: false,
      overriddenFlags: holdingFlags(flags, run.method),
    });
  }
  const last = deductions.findLast(({ tdsPaise }) => tdsPaise > 0) ?? deductions.at(-1);
  return { invoices, held, withholding: last ? { pan: last.pan, ratePercent: last.ratePercent } : null };
}

export interface Prepared {
  run: Run;
  payments: Payment[];
  held: HeldClaim[];
}

/** Makes one payment for each dealer that has a claim which is not held, and adds them to the run. */
export function preparePayments(run: Run, dealers: DealerClaims[], newId: () => string): Prepared {
  const { runId, runNumber, method, date } = run;
  const payments: Payment[] = [];
  const held: HeldClaim[] = [];
  for (const own of dealers) {
    const { dealer, payee } = own;
    const { invoices: payable, withholding, held: ownHeld } = sortOut(run, own);
    held.push(...ownHeld);
    if (payable.length === 0) continue;
    const invoices = withNettings(payable, own.recoveries ?? []);
    const grossPaise = sum(invoices.map(({ totalPaise }) => totalPaise));
    const tdsPaise = sum(invoices.map((invoice) => invoice.tdsPaise));
    payments.push({
      runId,
      paymentId: newId(),
      paymentNumber: `${runNumber}-${run.payments + (run.takenOut ?? 0) + payments.length + 1}`,
      method,
      date,
      status: 'PENDING',
      isApproved: false,
      reference: null,
      dealer: { userId: dealer.userId, code: dealer.dealerCode ?? '', name: dealer.displayName },
      account: method === 'BANK' ? (payee?.account ?? null) : null,
      invoices,
      taxpayerKeys: [dealer.userId],
      withholding,
      grossPaise,
      tdsPaise,
      ...recoveredField(nettedFrom(invoices)),
      netPaise: grossPaise - tdsPaise - nettedFrom(invoices),
      entries: [],
      waitingResults: [],
      needsStep: false,
    });
  }
  const plus = (total: number, figureOf: (payment: Payment) => number): number =>
    total + sum(payments.map(figureOf));
  const figures = {
    claims: plus(run.claims, ({ invoices }) => invoices.length),
    payments: run.payments + payments.length,
    held: run.held + held.length,
    grossPaise: plus(run.grossPaise, ({ grossPaise }) => grossPaise),
    tdsPaise: plus(run.tdsPaise, ({ tdsPaise }) => tdsPaise),
    ...recoveredField(plus(run.recoveredPaise ?? 0, ({ recoveredPaise = 0 }) => recoveredPaise)),
    netPaise: plus(run.netPaise, ({ netPaise }) => netPaise),
  };
  return { run: { ...run, ...figures }, payments, held };
}
