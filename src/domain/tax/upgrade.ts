// Releases before data format 5 withheld tax from payments. This gives that tax to the invoices which those payments
// settle, and works out the tax of the unpaid invoices that are in no payment.
import { groupBy } from '../lists.ts';
import { shareOf, sum, type Paise } from '../money.ts';
import { standingInvoices, type PaidInvoice, type Payment } from '../payments/payment.ts';
import type { Invoice } from '../settlement/documents.ts';
import { addValue, valueOf, withThreshold, type LotTerms, type Portion, type Taxpayer } from './taxpayer.ts';
import { labelsFor, rateFor, taxYearOf, type Deduction, type TdsRules } from './tds.ts';
import { withhold, withTaxAdded } from './withholding.ts';

/** A payment as those releases stored it. It said how much of each year's value it taxed. */
export interface EarlierPayment extends Omit<Payment, 'withholding'> {
  withholding: {
    pan: string | null;
    ratePercent: number;
    years: { financialYear: string; taxedPaise: Paise }[];
  } | null;
}

/** The tax of a credit note stood as long as the invoices that were not voided could bear it. */
const taxStands = (payment: EarlierPayment): boolean =>
  payment.status !== 'FAILED' &&
  sum(standingInvoices(payment).map(({ totalPaise }) => totalPaise)) >= payment.tdsPaise;

/** Divides an amount by weight into multiples of `unit`, which add up to it exactly. */
function divide(paise: Paise, weights: number[], unit: number): Paise[] {
  const whole = Math.max(1, sum(weights));
  let [weighed, given] = [0, 0];
  return weights.map((weight) => {
    weighed += weight;
    const share = unit * shareOf(paise / unit, weighed, whole) - given;
    given += share;
    return share;
  });
}

/** Divides a payment's tax among its invoices. */
export function upgradePayment(payment: EarlierPayment, rules: TdsRules | null): Payment {
  const { invoices, withholding, tdsPaise, status } = payment;
  const stands = taxStands(payment);
  const taxedPaise = sum(withholding?.years.map((year) => year.taxedPaise) ?? []);
  const bearers = invoices.filter(({ isReversed }) => isReversed !== stands);
  const large = bearers.filter(({ taxableValuePaise }) => taxableValuePaise > (rules?.singleOverPaise ?? 0));
  const isOnLarge = taxedPaise === sum(large.map(({ taxableValuePaise }) => taxableValuePaise));
  const taxed = new Set(isOnLarge ? large : bearers);
  const weights = invoices.map((invoice) => (taxed.has(invoice) ? invoice.taxableValuePaise : 0));
  let shares = divide(tdsPaise, weights, 100);
  // Tax that took nearly all of a payment fits into its invoices only if it is divided by their totals, to the paisa.
  if (invoices.some(({ totalPaise }, position) => (shares[position] ?? 0) > totalPaise))
    shares = divide(
      tdsPaise,
      invoices.map(({ isReversed, totalPaise }) => (isReversed === stands ? 0 : totalPaise)),
      1,
    );
  const values = divide(taxedPaise, weights, 1);
  return {
    ...payment,
    invoices: invoices.map((invoice, position) => ({
      ...invoice,
      tdsPaise: shares[position] ?? 0,
      taxedPaise: values[position] ?? 0,
    })),
    withholding: withholding && { pan: withholding.pan, ratePercent: withholding.ratePercent },
    bookedTdsPaise: status === 'PAID' && stands ? tdsPaise : 0,
  };
}

/** Gives null for an invoice that has no part in its payment's tax. */
export function deductionOf(
  { withholding, status }: Payment,
  { tdsPaise, taxedPaise }: PaidInvoice,
  rules: TdsRules | null,
): Deduction | null {
  if (!withholding || !rules || tdsPaise + taxedPaise === 0) return null;
  const { pan } = withholding;
  return {
    ...withholding,
    ...labelsFor(pan, rules),
    tdsPaise,
    taxedPaise,
    certificateNumber: null,
    reason: pan === null ? 'NO_PAN' : null,
    isBookedByPayment: status === 'PAID',
  };
}

export interface EarlierInvoice {
  requestId: string;
  dealerId: string;
  invoice: Invoice;
  isSettled: boolean;
}

type InvoiceTax = { tds: Deduction | null; portions: Portion[] };

/** Gives the tax of each of a taxpayer's standing invoices, under its claim's id. `taxYear` is that of the upgrade. */
export function upgradeTaxpayer(
  blank: Taxpayer,
  invoices: EarlierInvoice[],
  payments: EarlierPayment[],
  { rules, taxYear }: { rules: TdsRules | null; taxYear: string },
): { taxpayer: Taxpayer; taxes: Map<string, InvoiceTax> } {
  let taxpayer = blank;
  const paidIn = new Map<string, Deduction | null>();
  for (const payment of payments.map((each) => upgradePayment(each, rules)))
    for (const paid of standingInvoices(payment))
      paidIn.set(paid.requestId, deductionOf(payment, paid, rules));
  // This is the value that payments have taxed, at their rates. It was not recorded whose value that was.
  const covers = groupBy(
    payments
      .filter(taxStands)
      .flatMap(
        ({ withholding }) =>
          withholding?.years.map((year) => ({ ...year, rate: withholding.ratePercent })) ?? [],
      ),
    ({ financialYear }) => financialYear,
  );
  const isUnpaid = ({ requestId, isSettled }: EarlierInvoice): boolean =>
    !isSettled && !paidIn.has(requestId);
  const rankOf = (each: EarlierInvoice): number => (paidIn.get(each.requestId) ? 0 : isUnpaid(each) ? 2 : 1);
  const ordered = invoices.toSorted(
    (one, other) =>
      rankOf(one) - rankOf(other) || one.invoice.recordedAt.getTime() - other.invoice.recordedAt.getTime(),
  );

  const taxes = new Map<string, InvoiceTax>();
  const unpaid: (EarlierInvoice & InvoiceTax)[] = [];
  for (const each of ordered) {
    const { requestId, dealerId, invoice } = each;
    const tax: InvoiceTax = { tds: paidIn.get(requestId) ?? null, portions: [] };
    const year = taxYearOf(invoice.bookedOn);
    const left = (): Paise => invoice.taxableValuePaise - valueOf(tax.portions);
    const add = (kind: LotTerms['kind'], ratePercent: number | null, valuePaise: Paise): void => {
      if (valuePaise === 0) return;
      const added = addValue(
        taxpayer,
        dealerId,
        { taxYear: year, kind, ratePercent, certificateNumber: null },
        valuePaise,
      );
      taxpayer = added.taxpayer;
      tax.portions.push(added.portion);
    };
    for (const cover of covers.get(invoice.financialYear) ?? []) {
      const valuePaise = Math.min(left(), cover.taxedPaise);
      cover.taxedPaise -= valuePaise;
      add('LARGE', cover.rate, valuePaise);
    }
    if (tax.tds) taxpayer = withTaxAdded(taxpayer, dealerId, tax.tds);
    taxes.set(requestId, tax);
    // Tax that was never withheld on a settled invoice is made good for this year, but not for those that are over.
    const isOpen = year >= taxYear || !each.isSettled;
    if (isUnpaid(each)) unpaid.push({ ...each, ...tax });
    else if (rules && isOpen && invoice.taxableValuePaise > rules.singleOverPaise)
      add('LARGE', rateFor(taxpayer.pan, rules), left());
    else add('SMALL', null, left());
  }
  if (rules) taxpayer = withThreshold(taxpayer, taxYear, rules);

  for (const { requestId, dealerId, invoice, portions } of unpaid) {
    const untaxed = { ...invoice, taxableValuePaise: invoice.taxableValuePaise - valueOf(portions) };
    const { tds, ...added } = withhold(taxpayer, dealerId, untaxed, rules);
    taxpayer = added.taxpayer;
    const isTaxed = tds !== null && tds.tdsPaise + tds.taxedPaise > 0;
    taxes.set(requestId, { tds: isTaxed ? tds : null, portions: [...portions, ...added.portions] });
  }
  return { taxpayer, taxes };
}
