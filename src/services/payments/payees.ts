import { auditChange } from '../../domain/audit-log/audit-entry.ts';
import { earlierAccountWarning } from '../../domain/payments/cautions.ts';
import {
  changePayee,
  hasTwoPans,
  lastDigitsOf,
  TWO_PANS,
  type BankAccount,
  type Payee,
  type PayeeChange,
} from '../../domain/payments/payee.ts';
import { personOf, type User } from '../../domain/people/user.ts';
import { invalidFields, notFound, refuse } from '../../domain/refusal.ts';
import type { Tx } from '../../store/database/db.ts';
import { findPayees, payeeOf, savePayees } from '../../store/payments/payees.ts';
import { bankPaymentsTo } from '../../store/payments/payments.ts';
import { findUsersBy } from '../../store/people/users.ts';
import { audit, type ActingContext } from '../audit-log/audit-log.ts';
import { commit, type AppContext, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { notifyPlainly } from '../messages/notify.ts';
import { dealerOrRefuse } from '../people/named.ts';
import { followPanChanges } from '../tax/pans.ts';

export interface PayeeView extends Payee {
  dealer: User;
  warnings?: string[];
}

function accountNotice(account: BankAccount | null): { title: string; message: string } {
  const outcome = account
    ? `You will now be paid into the account ending in ${lastDigitsOf(account)}.`
    : 'You cannot be paid by bank until another is on record.';
  return {
    title: `Your bank account was ${account ? 'replaced' : 'removed'}`,
    message: `${outcome} If you did not ask for this, tell the company at once.`,
  };
}

/**
 * Saves payees. A dealer whose bank account is replaced or removed is notified in the same transaction, so the warning
 * cannot be lost. It shows only the account's last digits.
 */
export async function applyPayeeChanges(
  context: ActingContext,
  changes: PayeeChange[],
  session: Tx,
): Promise<void> {
  if (changes.length === 0) return;
  const earlier = await findPayees(
    context.db,
    changes.map(({ dealer }) => dealer.userId),
    session,
  );
  const detailsOf = (payee?: Payee): object | null => (payee ? { ...payee.account, pan: payee.pan } : null);
  const events = changes.flatMap(({ dealer: { userId, dealerCode }, payee }) =>
    auditChange(
      { subject: 'PAYEE', subjectId: userId, label: dealerCode ?? '' },
      detailsOf(earlier.get(userId)),
      detailsOf(payee),
    ),
  );
  await audit(context, events, session);
  await savePayees(
    context.db,
    changes.map(({ payee }) => payee),
    session,
  );
  const notes = changes.flatMap(({ dealer, payee: { account }, replacesAccount }) =>
    replacesAccount && (account ?? dealer.isActive)
      ? { user: dealer, type: 'BANK_CHANGED' as const, ...accountNotice(account) }
      : [],
  );
  await notifyPlainly(context, notes, session);
}

/** Tells whoever replaces an account of the payments that will still go to the earlier one. */
export async function replacementWarnings(
  { db }: AppContext,
  changes: PayeeChange[],
  session: Tx,
): Promise<string[]> {
  const accounts = new Map(
    changes
      .filter(({ replacesAccount }) => replacesAccount)
      .map(({ payee }) => [payee.dealerId, payee.account]),
  );
  if (accounts.size === 0) return [];
  return (await bankPaymentsTo(db, [...accounts.keys()], ['PENDING'], session)).flatMap(
    (payment) => earlierAccountWarning(payment, accounts.get(payment.dealer.userId)) ?? [],
  );
}

export async function readPayee(call: Call, dealerCode: string): Promise<PayeeView> {
  const dealer = await dealerOrRefuse(call, dealerCode, 'payees.read');
  return { ...((await payeeOf(call.db, dealer.userId)) ?? refuse(notFound('payee'))), dealer };
}

type AccountInput = Record<keyof BankAccount, string | null>;

/** A payee of whom only a PAN is known is read with nulls for its account. Those never clear an account that exists. */
function accountIn({ accountName, accountNumber, ifsc }: AccountInput, earlier?: Payee): BankAccount | null {
  if (accountName && accountNumber && ifsc) return { accountName, accountNumber, ifsc };
  const missing = Object.entries({ accountName, accountNumber, ifsc }).filter(([, value]) => value === null);
  if (missing.length === 3 && earlier && !earlier.account) return null;
  return refuse(invalidFields(missing.map(([path]) => ({ path, message: 'is required' }))));
}

export async function savePayee(
  call: Call,
  dealerCode: string,
  { pan: givenPan, ...given }: AccountInput & { pan?: string | null },
): Promise<PayeeView> {
  const { userId } = await dealerOrRefuse(call, dealerCode, 'payees.write');
  return commit(call, async (session) => {
    // The dealer's taxpayer depends on its GSTIN too, so that is read in this transaction.
    const dealer = (await findUsersBy(call.db, 'userId', [userId], session))[0] ?? refuse(notFound('dealer'));
    const warnings = hasTwoPans(dealer, givenPan) ? [TWO_PANS] : [];
    const earlier = (await findPayees(call.db, [dealer.userId], session)).get(dealer.userId);
    assertUnchanged(call, EDITABLE.payee, earlier);
    // A PAN that is left out is kept. Dropping it by accident could put the dealer on the far higher rate of TDS for
    // payees without a PAN.
    const pan = givenPan === undefined ? (earlier?.pan ?? null) : givenPan;
    const change = changePayee(
      dealer,
      earlier,
      { account: accountIn(given, earlier), pan },
      { by: personOf(call.actor), at: call.now(), isFromFile: false },
    );
    await followPanChanges(call, [{ before: dealer, after: dealer, payee: change }], session);
    await applyPayeeChanges(call, [change], session);
    return {
      ...change.payee,
      dealer,
      warnings: [...warnings, ...(await replacementWarnings(call, [change], session))],
    };
  });
}

/** Keeps the PAN, because the dealer's tax rests on it. */
export async function removeAccount(call: Call, dealerCode: string): Promise<PayeeView> {
  const dealer = await dealerOrRefuse(call, dealerCode, 'payees.write');
  return commit(call, async (session) => {
    const earlier = (await findPayees(call.db, [dealer.userId], session)).get(dealer.userId);
    assertUnchanged(call, EDITABLE.payee, earlier);
    if (!earlier?.account) refuse(notFound('bank account'));
    const saving = { by: personOf(call.actor), at: call.now(), isFromFile: false };
    const change = changePayee(dealer, earlier, { account: null, pan: earlier.pan }, saving);
    await applyPayeeChanges(call, [change], session);
    return { ...change.payee, dealer, warnings: await replacementWarnings(call, [change], session) };
  });
}
