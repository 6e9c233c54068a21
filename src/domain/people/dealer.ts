// Makes and changes a dealer. A row of the dealer file and a call of the API both come here.
import {
  changePayee,
  type Entering,
  type Payee,
  type PayeeChange,
  type PayeeDetails,
} from '../payments/payee.ts';
import { newUser, placeholderSubject, withEmployeeId, type Business, type User } from './user.ts';

/** What is left out stays as it is, and null clears it. */
export interface DealerFields extends Partial<Omit<Business, 'dealerCode'>> {
  dealerCode: string;
  dealerName: string;
  email: string;
  isActive?: boolean;
  accountName?: string | null;
  /** Null removes the whole account. */
  accountNumber?: string | null;
  ifsc?: string | null;
  pan?: string | null;
}

export interface DealerChange {
  before: User | null;
  after: User;
  /** Set if the bank account or the PAN changes. */
  payee?: PayeeChange;
  earlierPayee?: PayeeDetails;
}

export interface Making {
  newId: () => string;
  saving: Entering;
  /** The placeholders that users have. One whose code was changed still has that of its earlier code. */
  takenSubjects: Set<string | null>;
}

/** Gives the payee details that the fields lead to, or undefined if they are those that are stored. */
function payeeDetailsFrom(fields: DealerFields, earlier: Payee | undefined): PayeeDetails | undefined {
  const { dealerName, accountNumber, ifsc, pan = earlier?.pan ?? null } = fields;
  const accountName = fields.accountName ?? earlier?.account?.accountName ?? dealerName;
  const kept = accountNumber === null ? null : (earlier?.account ?? null);
  const account = accountNumber && ifsc ? { accountName, accountNumber, ifsc } : kept;
  const isSame = (['accountName', 'accountNumber', 'ifsc'] as const).every(
    (field) => account?.[field] === earlier?.account?.[field],
  );
  return isSame && pan === (earlier?.pan ?? null) ? undefined : { account, pan };
}

/** Gives the change, or what is wrong with one of the fields. */
export function changeDealer(
  before: User | null,
  fields: DealerFields,
  earlierPayee: Payee | undefined,
  { newId, saving, takenSubjects }: Making,
): DealerChange | { column: keyof DealerFields; message: string } {
  const {
    dealerCode,
    dealerName: displayName,
    email,
    accountName,
    accountNumber,
    ifsc,
    pan,
    isActive = before?.isActive ?? true,
    ...details
  } = fields;
  if (accountNumber !== null && (ifsc === null || accountName === null))
    return {
      column: ifsc === null ? 'ifsc' : 'accountName',
      message: 'cannot be cleared alone. To remove the account, clear its number',
    };
  if (accountNumber !== null && (accountNumber === undefined) !== (ifsc === undefined))
    return {
      column: ifsc ? 'accountNumber' : 'ifsc',
      message: 'is empty, and an account needs both its number and its IFSC',
    };
  const placeholder = placeholderSubject(dealerCode);
  const oktaSub = takenSubjects.has(placeholder) ? null : placeholder;
  const base = before ?? newUser({ kind: 'DEALER', userId: newId(), email, displayName, oktaSub });
  const listing = { designation: 'Dealer', department: 'Dealer Operations' };
  const after = withEmployeeId(
    { ...base, ...details, ...listing, isActive, email, displayName, kind: 'DEALER', regions: [] },
    dealerCode,
  );
  const payeeDetails = payeeDetailsFrom(fields, earlierPayee);
  const payee = payeeDetails && changePayee(after, earlierPayee, payeeDetails, saving);
  const movesMoney = payee && (payee.replacesAccount || (!earlierPayee?.account && payee.payee.account));
  if (movesMoney && before?.hasSignedIn && before.email !== email)
    return {
      column: 'email',
      message: `cannot change together with the bank account. ${dealerCode} signs in as ${before.email}, and the notice of a new account must reach that address. ${saving.isFromFile ? 'Load' : 'Save'} the account first`,
    };
  return { before, after, payee, earlierPayee };
}

export function registrationWarning({ gstRegistration, gstin }: Business): string | null {
  if (!gstRegistration || (gstRegistration === 'UNREGISTERED') === (gstin === null)) return null;
  return gstin === null
    ? 'This dealer is registered for GST, but has no GSTIN.'
    : 'This dealer has a GSTIN, but is marked as not registered for GST.';
}
