import type { JournalAccount } from '../../../models/vocabulary.ts';
import type { CompanyBank } from '../banks/company-bank.ts';
import { normalizeSpaces } from '../text.ts';
import type { Voucher } from './vouchers.ts';

/** In an account's name, `{code}` and `{name}` are replaced with the dealer's code and name. */
export type AccountNames = Record<JournalAccount, string>;

export interface CompanyAccounts {
  bank: CompanyBank | null;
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

const PLACEHOLDER = /\{(code|name)\}/g;

/** Says what is wrong with the name of an account. A mistyped placeholder would go into the books as it stands. */
export function accountNameError(name: string): string | null {
  const [stray] = /\{[^{}]*\}|[{}]/.exec(name.replace(PLACEHOLDER, '')) ?? [];
  return stray === undefined ? null : `has ${stray}, and only {code} and {name} can stand for the dealer's`;
}

export const accountName = (names: AccountNames, account: JournalAccount, { dealer }: Voucher): string =>
  normalizeSpaces(names[account].replace(PLACEHOLDER, (_match, field: 'code' | 'name') => dealer[field]));
