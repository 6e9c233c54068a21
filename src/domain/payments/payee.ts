import { DAY_MS } from '../calendar/days.ts';
import { panOfGstin } from '../people/gstin.ts';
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

/** Who entered an account's number, and when. Saving the same account again does not change it. */
export interface Entering {
  /** Null for an operator's command. */
  by: Person | null;
  at: Date;
  isFromFile: boolean;
}

/** A dealer's bank account and PAN. They are stored apart from the dealer's user record, which many people may read. */
export interface Payee extends PayeeDetails {
  dealerId: string;
  /** When an account was last removed, or another took its place. */
  replacedAt: Date | null;
  savedAt: Date;
  /** Null if it came from a dealer file. */
  savedBy: Person | null;
  /** Use `enteringOf`, because a payee that was saved before data format 5 lacks this. */
  entered?: Entering;
}

/** For this long after an account is replaced, the dealer's unpaid claims are flagged. */
export const CAUTION_DAYS = 7;

export const isRecent = (at: Date | null | undefined, now: Date): boolean =>
  now.getTime() - (at?.getTime() ?? -Infinity) < CAUTION_DAYS * DAY_MS;

export const isNewlyReplaced = (payee: Payee | null, now: Date): boolean => isRecent(payee?.replacedAt, now);

export const enteringOf = ({ entered, savedBy, savedAt }: Payee): Entering =>
  entered ?? { by: savedBy, at: savedAt, isFromFile: savedBy === null };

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
  saving: Entering,
): PayeeChange {
  // An account that follows a removed one replaces it too. Otherwise two steps would get round the notice and the flag.
  const replacesAccount = earlier?.account
    ? isReplacedBy(earlier.account, details.account)
    : Boolean(earlier?.replacedAt && details.account);
  const replacedAt = replacesAccount ? saving.at : (earlier?.replacedAt ?? null);
  const entered = earlier?.account && !replacesAccount ? enteringOf(earlier) : saving;
  const saved = { savedAt: saving.at, savedBy: saving.isFromFile ? null : saving.by };
  return {
    dealer,
    payee: { ...details, dealerId: dealer.userId, replacedAt, ...saved, entered },
    replacesAccount,
  };
}

/** An account is known by its bank and its number. The rest of an IFSC names the branch, which banks do not check. */
export const isSameAccount = (one: BankAccount, other: BankAccount | null | undefined): boolean =>
  one.accountNumber === other?.accountNumber && one.ifsc.slice(0, 4) === other.ifsc.slice(0, 4);

export const lastDigitsOf = ({ accountNumber }: BankAccount): string => accountNumber.slice(-4);

export const panIn = (gstin: string | null): string | null => (gstin === null ? null : panOfGstin(gstin));

export const panOf = ({ gstin }: User, payee: PayeeDetails | undefined): string | null =>
  payee?.pan ?? panIn(gstin);

/** A PAN that was typed is used for the dealer's tax, so one that its GSTIN contradicts is probably a mistake. */
export const hasTwoPans = ({ gstin }: User, pan: string | null | undefined): boolean =>
  Boolean(pan) && gstin !== null && panIn(gstin) !== pan;

export const TWO_PANS = "This PAN is not the one inside the dealer's GSTIN.";
