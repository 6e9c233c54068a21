import { foldCase } from '../text.ts';

/**
 * What `{code}` and `{name}` stand for in a dealer's account names. It is what the dealer was called at its first
 * voucher, so that its invoices and payments meet in one ledger whatever it is called later.
 */
export interface DealerLedger {
  dealerId: string;
  /** No other ledger has this code. */
  code: string;
  name: string;
  /** The name, with a number after it if another ledger has that name. It serves where no code tells the two apart. */
  distinctName: string;
}

/** Tally takes two names for one if they differ only in letter case, or in a hyphen for a space. */
export const asTallyReads = (name: string): string => foldCase(name.replaceAll('-', ' '));

export const ledgerKey = (field: 'code' | 'name', text: string): string => `${field}:${asTallyReads(text)}`;

/** No two ledgers may have a key in common. */
export const keysOfLedger = ({ code, distinctName }: DealerLedger): string[] => [
  ledgerKey('code', code),
  ledgerKey('name', distinctName),
];
