import type { JournalAccount } from '../../../models/vocabulary.ts';
import type { CompanyBank } from '../banks/company-bank.ts';
import { normalizeSpaces } from '../text.ts';
import type { DealerLedger } from './dealer-ledger.ts';

/** In an account's name, `{code}` and `{name}` are replaced with those of the dealer's ledger. */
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
    roundOff: 'Round Off',
    accruals: 'Provision for Dealer Claims',
  },
};

const PLACEHOLDER = /\{(code|name)\}/g;

/** Says what is wrong with the name of an account. A mistyped placeholder would go into the books as it stands. */
export function accountNameError(name: string): string | null {
  const [stray] = /\{[^{}]*\}|[{}]/.exec(name.replace(PLACEHOLDER, '')) ?? [];
  return stray === undefined ? null : `has ${stray}, and only {code} and {name} can stand for the dealer's`;
}

export const isPerDealer = (pattern: string): boolean => pattern.search(PLACEHOLDER) >= 0;

export function accountName(names: AccountNames, account: JournalAccount, ledger: DealerLedger): string {
  const pattern = names[account];
  const values = { code: ledger.code, name: pattern.includes('{code}') ? ledger.name : ledger.distinctName };
  return normalizeSpaces(pattern.replace(PLACEHOLDER, (_match, field: 'code' | 'name') => values[field]));
}
