import type { Month } from '../calendar/days.ts';
import { identityOf, type FiledInvoice, type Filing, type NumberAndDate } from './gst-return.ts';

/** A filed invoice after all its amendments. */
export interface StandingInvoice extends FiledInvoice {
  billToGstin: string;
  /** The month of the GST return that has this version. */
  period: Month;
  /** What it was filed as before, oldest first. */
  earlier: NumberAndDate[];
}

/** Within a month an amendment follows its original, and what was accepted follows what was rejected. */
const stepOf = ({ amends, credit }: FiledInvoice): number => (amends ? 2 : Number(credit !== 'REJECTED'));

/** Gives the latest version of each invoice. It does not depend on the order in which the months were loaded. */
export function standingInvoicesIn(filings: Filing[]): StandingInvoice[] {
  const versions = filings
    .flatMap(({ billToGstin, period, invoices }) =>
      invoices.map((invoice): StandingInvoice => ({ ...invoice, billToGstin, period, earlier: [] })),
    )
    // An amendment that the company rejected leaves the original as it was.
    .filter(({ amends, credit }) => !amends || credit !== 'REJECTED')
    .sort((one, other) => one.period.localeCompare(other.period) || stepOf(one) - stepOf(other));
  const standing = new Map<string, StandingInvoice>();
  // A second amendment may name the first number or the amended one.
  const renumbered = new Map<string, string>();
  for (const version of versions) {
    const keyOf = (named: NumberAndDate): string => version.billToGstin + identityOf(version.gstin, named);
    if (version.amends) {
      const named = keyOf(version.amends);
      const key = standing.has(named) ? named : (renumbered.get(named) ?? named);
      const replaced = standing.get(key);
      const { invoiceNumber, invoiceDate } = replaced ?? version.amends;
      version.earlier = [...(replaced?.earlier ?? []), { invoiceNumber, invoiceDate }];
      standing.delete(key);
      for (const each of version.earlier) renumbered.set(keyOf(each), keyOf(version));
    }
    standing.set(keyOf(version), version);
  }
  return [...standing.values()];
}
