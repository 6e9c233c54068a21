import type { Flag } from '../claims/flag.ts';
import { LIMITS } from '../limits.ts';
import { unique } from '../lists.ts';
import { sum } from '../money.ts';
import type { User } from '../people/user.ts';
import type { ClaimState } from '../settlement/rights.ts';
import { holdingFlags, holdsOf, type HeldClaim, type Hold } from './holds.ts';
import { panIn, panOf, type Payee } from './payee.ts';
import { standingInvoices, standingTdsOf, type PaidInvoice, type Payment } from './payment.ts';
import type { Run } from './run.ts';
import { tdsOf, withholdingFor, type TaxableInvoice, type TaxHistory, type TdsRules } from './tds.ts';

/** One dealer's claims in a run. */
export interface DealerClaims {
  dealer: User;
  payee: Payee | undefined;
  claims: (ClaimState & { flags: Flag[] })[];
}

/**
 * Earlier settlements, which count towards the thresholds for withholding tax (TDS): payments that have not
 * failed, and invoices that were settled with a credit note by hand, from which no tax was withheld.
 */
export interface EarlierSettlements {
  payments: Pick<Payment, 'taxpayerKeys' | 'invoices' | 'withholding' | 'tdsPaise'>[];
  byHand: (TaxableInvoice & Pick<Payment, 'taxpayerKeys'>)[];
}

/**
 * Gives the keys by which a taxpayer's earlier payments are found. The dealer's id is always one of them, so that
 * its total for the year does not restart when it gets a PAN.
 */
export const taxpayerKeysOf = (dealerId: string, ...pans: (string | null)[]): string[] =>
  unique([dealerId, ...pans.filter((pan) => pan !== null)]);

export const taxpayerKeysOfDealer = ({ dealer, payee }: Omit<DealerClaims, 'claims'>): string[] =>
  taxpayerKeysOf(dealer.userId, panOf(dealer, payee));

export const taxpayerKeysOfInvoice = (
  dealerId: string,
  { dealerGstin }: { dealerGstin: string | null },
): string[] => taxpayerKeysOf(dealerId, panIn(dealerGstin));

function historyOf(keys: string[], earlier: EarlierSettlements): TaxHistory {
  const isOwn = ({ taxpayerKeys }: Pick<Payment, 'taxpayerKeys'>): boolean =>
    taxpayerKeys.some((key) => keys.includes(key));
  const payments = earlier.payments.filter(isOwn);
  return {
    invoices: [...payments.flatMap(standingInvoices), ...earlier.byHand.filter(isOwn)],
    taxed: payments
      .filter((payment) => standingTdsOf(payment) === payment.tdsPaise)
      .flatMap(({ withholding }) => withholding?.years ?? []),
  };
}

const PAYMENT_FULL: Hold = {
  reason: 'PAYMENT_FULL',
  message: `One payment holds at most ${LIMITS.claimsInPayment} claims.`,
};

function sortOut(run: Run, { payee, claims }: DealerClaims): { invoices: PaidInvoice[]; held: HeldClaim[] } {
  const invoices: PaidInvoice[] = [];
  const held: HeldClaim[] = [];
  for (const { workflow, claim, flags } of claims) {
    const { requestId, requestNumber } = workflow;
    const holds = holdsOf(claim, flags, payee?.account ?? null, run);
    if (holds.length === 0 && invoices.length === LIMITS.claimsInPayment) holds.push(PAYMENT_FULL);
    if (holds.length > 0 || !claim.invoice) {
      held.push({ runId: run.runId, requestId, requestNumber, dealerCode: claim.dealer.code, holds });
      continue;
    }
    const { invoiceNumber, invoiceDate, financialYear, taxableValuePaise, totalPaise } = claim.invoice;
    invoices.push({
      requestId,
      requestNumber,
      invoiceNumber,
      invoiceDate,
      financialYear,
      taxableValuePaise,
      totalPaise,
      isReversed: false,
      overriddenFlags: holdingFlags(flags, run.method),
    });
  }
  return { invoices, held };
}

export interface Prepared {
  run: Run;
  payments: Payment[];
  held: HeldClaim[];
}

/** Makes one payment for each dealer that has a claim which is not held, and adds them to the run. */
export function preparePayments(
  run: Run,
  dealers: DealerClaims[],
  rules: TdsRules | null,
  earlier: EarlierSettlements,
  newId: () => string,
): Prepared {
  const { runId, runNumber, method, date } = run;
  const payments: Payment[] = [];
  const held: HeldClaim[] = [];
  for (const own of dealers) {
    const { dealer, payee } = own;
    const { invoices, held: ownHeld } = sortOut(run, own);
    held.push(...ownHeld);
    if (invoices.length === 0) continue;
    const taxpayerKeys = taxpayerKeysOfDealer(own);
    const grossPaise = sum(invoices.map(({ totalPaise }) => totalPaise));
    // Several dealers can share a PAN, so the payments that this loop has just made count as earlier ones too.
    const history = historyOf(taxpayerKeys, { ...earlier, payments: [...earlier.payments, ...payments] });
    const withholding =
      rules && withholdingFor(rules, panOf(dealer, payee), { invoices, grossPaise }, history);
    const tdsPaise = tdsOf(withholding);
    payments.push({
      runId,
      paymentId: newId(),
      paymentNumber: `${runNumber}-${run.payments + payments.length + 1}`,
      method,
      date,
      status: 'PENDING',
      isApproved: false,
      reference: null,
      dealer: { userId: dealer.userId, code: dealer.dealerCode ?? '', name: dealer.displayName },
      account: method === 'BANK' ? (payee?.account ?? null) : null,
      invoices,
      taxpayerKeys,
      withholding,
      grossPaise,
      tdsPaise,
      netPaise: grossPaise - tdsPaise,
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
    netPaise: plus(run.netPaise, ({ netPaise }) => netPaise),
  };
  return { run: { ...run, ...figures }, payments, held };
}
