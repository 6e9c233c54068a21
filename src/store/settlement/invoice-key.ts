import type { Claim } from '../../domain/claims/claim.ts';

/** A unique index on this value lets a dealer use an invoice number only once in a financial year. */
export const invoiceKeyOf = ({ dealer, invoice }: Claim): string | null =>
  invoice && `${dealer.userId}/${invoice.financialYear}/${invoice.invoiceNumber.toUpperCase()}`;
