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

/** Gives the ledger that a dealer can have. A code or name whose key is taken gets a number, as in "D-7 (2)". */
export function freeLedger(
  { userId, code, name }: { userId: string; code: string; name: string },
  takenKeys: Set<string>,
): DealerLedger {
  function firstFree(field: 'code' | 'name', wanted: string): string {
    let text = wanted;
    for (let number = 2; takenKeys.has(ledgerKey(field, text)); number++) text = `${wanted} (${number})`;
    return text;
  }
  return { dealerId: userId, code: firstFree('code', code), name, distinctName: firstFree('name', name) };
}
