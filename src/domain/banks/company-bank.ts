import type { ChargeBearer } from '../../../models/vocabulary.ts';
import { isSameAccount, type BankAccount } from '../payments/payee.ts';

/** What a bank asks for in a pain.001 file beyond the standard's minimum. */
export interface Pain001Settings {
  bic?: string;
  neftServiceLevel?: string;
  rtgsServiceLevel?: string;
  internalServiceLevel?: string;
  localInstrument?: string;
  chargeBearer?: ChargeBearer;
  /** If true, the charge bearer is named in each payment. If not, it is named once in a batch. */
  chargesEachPayment?: boolean;
  /** If true, an IFSC is given without the code of its clearing system. */
  hasBareIfsc?: boolean;
}

interface Arrangements {
  /** The code of the company's usual layout, for which drafts are checked. */
  layout?: string;
  /** What the bank calls the company: a client code, a corporate code or a customer id. */
  clientCode?: string;
  pain001?: Pain001Settings;
}

/** The company's own account, and what it has arranged with its bank. */
export interface CompanyBank extends BankAccount, Arrangements {}

export type CompanyBankInput = BankAccount & { [Name in keyof Arrangements]?: Arrangements[Name] | null };

/**
 * Null removes an arrangement. One that is left out stays as long as the account does, because a client code can stand
 * for the account that is debited.
 */
export function changedBank(earlier: CompanyBank | null, given: CompanyBankInput): CompanyBank {
  const { layout, clientCode, pain001, ...account } = {
    ...(isSameAccount(given, earlier) && earlier),
    ...given,
  };
  return {
    ...account,
    ...(layout && { layout }),
    ...(clientCode && { clientCode }),
    ...(pain001 && { pain001 }),
  };
}

/** HDFC finds the account to debit by the client code in a file's name. This holds for a copy of its layout too. */
export const clientCodeWarnings = (
  { clientCode }: CompanyBank,
  { bankCode, fileName }: { bankCode: string | null; fileName: string },
): string[] =>
  clientCode &&
  bankCode === 'HDFC' &&
  fileName.includes('{clientCode}') &&
  !/^[A-Za-z\d]{4}$/.test(clientCode)
    ? [
        `HDFC's client codes are four letters or digits, and ${clientCode} is not. The bank may refuse a file that is named after it, so check it with the bank.`,
      ]
    : [];

/** A run is paid from the account that it was approved with. A code for that account may be entered later. */
export const bankOfRun = (approved: CompanyBank | null, present: CompanyBank | null): CompanyBank | null => {
  if (!approved || !present) return approved ?? present;
  const { accountName, ifsc } = approved;
  return isSameAccount(approved, present) ? { ...present, accountName, ifsc } : approved;
};
