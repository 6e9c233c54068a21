// Says whom an invoice bills, and with which tax.
import type { Claim } from '../claims/claim.ts';
import { billableOf, usualGstin, type Company, type Registration } from '../company/company.ts';
import type { User } from '../people/user.ts';
import { conflict, invalid, refuse } from '../refusal.ts';
import { gstKindOf, partiesFor, stateCodeOf, whyChargesNoGst, type GstKind } from './gst.ts';

type InvoiceTax = GstKind | 'NONE';

interface BillToChoice extends Registration {
  /** The tax that an invoice to this registration would bear now. Null if that cannot be told. */
  invoiceTax: InvoiceTax | null;
}

export interface Billing {
  name: string | null;
  /** What the claim's invoice bills. Until it has one, what an invoice bills unless it names another. */
  chosen: BillToChoice | null;
  choices: BillToChoice[];
}

const usualGstinFor = (claim: Claim, dealer: User, company: Company): string | null =>
  usualGstin(company, stateCodeOf(partiesFor(claim, dealer, '')));

export function billingOf(claim: Claim, dealer: User, company: Company, gstRates: number[]): Billing {
  const bearsNone = whyChargesNoGst(dealer) !== null || gstRates.every((rate) => rate === 0);
  const choiceOf = ({ gstin, address }: Registration): BillToChoice => ({
    gstin,
    address,
    invoiceTax: bearsNone ? 'NONE' : gstKindOf(partiesFor(claim, dealer, gstin)),
  });
  const choices = billableOf(company).map(choiceOf);
  const gstin = claim.invoice?.companyGstin ?? usualGstinFor(claim, dealer, company);
  const chosen =
    gstin === null
      ? null
      : (choices.find((each) => each.gstin === gstin) ?? choiceOf({ gstin, address: null }));
  return { name: company.name, chosen, choices };
}

/** Gives the company's GSTIN for a new invoice, which may have named one. */
export function gstinToBill(named: string | null, claim: Claim, dealer: User, company: Company): string {
  const usual =
    usualGstinFor(claim, dealer, company) ??
    refuse(
      conflict(
        'COMPANY_GSTIN_MISSING',
        "Invoices cannot be recorded until the company's own GSTIN is set. Ask an administrator.",
      ),
    );
  const gstins = billableOf(company).map(({ gstin }) => gstin);
  return named === null || gstins.includes(named)
    ? (named ?? usual)
    : refuse(invalid('billToGstin', `must be one of the company's: ${gstins.join(', ')}`));
}
