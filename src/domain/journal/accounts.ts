import type { JournalAccount } from '../../../models/vocabulary.ts';
import type { BankAccount } from '../payments/payee.ts';
import { normalizeSpaces } from '../text.ts';
import type { Voucher } from './vouchers.ts';

/** In an account's name, `{code}` and `{name}` are replaced with the dealer's code and name. */
export type AccountNames = Record<JournalAccount, string>;

export interface CompanyAccounts {
  bank: BankAccount | null;
  names: AccountNames;
}

export const DEFAULT_ACCOUNTS: CompanyAccounts = {
  bank: null,
  names: {
    expense: 'Dealer Marketing Expenses',
    cgst: 'Input CGST',
    sgst: 'Input SGST',
    utgst: 'Input UTGST',
    igst: 'Input IGST',
    dealer: 'Dealer Claims Payable {code}',
    tds: 'TDS Payable',
    bank: 'Bank',
    creditNotes: 'Dealer Sales Account {code}',
  },
};

export const accountName = (names: AccountNames, account: JournalAccount, { dealer }: Voucher): string =>
  normalizeSpaces(
    names[account].replace(/\{(code|name)\}/g, (_match, field: 'code' | 'name') => dealer[field]),
  );
