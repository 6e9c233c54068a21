import { DAY_MS } from '../calendar/days.ts';
import type { Person, User } from '../people/user.ts';

export interface BankAccount {
  accountName: string;
  accountNumber: string;
  ifsc: string;
}

export interface PayeeDetails {
  /** Null if only a PAN is known. */
  account: BankAccount | null;
  pan: string | null;
}

/** A dealer's bank account and PAN. They are stored apart from the dealer's user record, which many people may read. */
export interface Payee extends PayeeDetails {
  dealerId: string;
  /** When another account last took the place of an earlier one. */
  replacedAt: Date | null;
  savedAt: Date;
  /** Null if it came from a dealer file. */
  savedBy: Person | null;
}

/** For this long after an account is replaced, the dealer's unpaid claims are flagged. */
export const CAUTION_DAYS = 7;

const isRecent = (at: Date | null | undefined, now: Date): boolean =>
  now.getTime() - (at?.getTime() ?? -Infinity) < CAUTION_DAYS * DAY_MS;

export const isNewlyReplaced = (payee: Payee | null, now: Date): boolean => isRecent(payee?.replacedAt, now);

export const isNewlySaved = ({ savedAt }: Payee, now: Date): boolean => isRecent(savedAt, now);

/** Correcting the name on an account does not replace it. Removing the account does. */
export const isReplacedBy = (before: BankAccount, after: BankAccount | null | undefined): boolean =>
  before.accountNumber !== after?.accountNumber || before.ifsc !== after.ifsc;

export interface PayeeChange {
  dealer: User;
  payee: Payee;
  replacesAccount: boolean;
}

export function changePayee(
  dealer: User,
  earlier: Payee | undefined,
  details: PayeeDetails,
  savedBy: Person | null,
  now: Date,
): PayeeChange {
  const replacesAccount = Boolean(earlier?.account && isReplacedBy(earlier.account, details.account));
  const replacedAt = replacesAccount ? now : (earlier?.replacedAt ?? null);
  return {
    dealer,
    payee: { ...details, dealerId: dealer.userId, replacedAt, savedAt: now, savedBy },
    replacesAccount,
  };
}

export const lastDigitsOf = ({ accountNumber }: BankAccount): string => accountNumber.slice(-4);

export const panIn = (gstin: string | null): string | null => gstin?.slice(2, 12) ?? null;

export const panOf = ({ gstin }: User, payee: PayeeDetails | undefined): string | null =>
  payee?.pan ?? panIn(gstin);
