import type { EventType, NotificationType } from '../../../models/vocabulary.ts';
import { dayOf, formatDay } from '../calendar/days.ts';
import { formatPaise, type Paise } from '../money.ts';
import { recoveredField, type Payment } from '../payments/payment.ts';
import { isStaff, type User } from '../people/user.ts';
import { describeEntry, fillIn, type DescribedEntry } from '../requests/sentences.ts';
import { isAlert, type Announcement } from '../workflows/notices.ts';
import { FORM_NAMES } from '../workflows/workflow.ts';

// Says what an event means to the one who is notified of it. Staff get the sentence of the trail. A dealer knows
// neither the company's levels nor its bookkeeping, and so is told what became of its costs and its money.

export type AnnouncedEntry = DescribedEntry & { announcement?: Announcement };

export interface Reader {
  user: User;
  zone: string;
  /** The payment that the entry is about, if it is about one. */
  payment?: Payment;
}

/** One claim's part in a payment. The last three are for all its claims. */
export interface PaidFigures {
  invoiceNumber: string;
  invoicePaise: Paise;
  otherClaims: number;
  othersPaise: Paise;
  tdsPaise: Paise;
  recoveredPaise?: Paise;
  netPaise: Paise;
}

const PAYING_EVENTS: EventType[] = ['PAYMENT_PAID', 'PAYMENT_CORRECTED', 'CREDIT_NOTE_RECORDED'];

/** Gives the id of the payment whose figures a notification of this entry needs. */
export const paymentIdOf = ({ type, details: { paymentId } }: DescribedEntry): string | null =>
  PAYING_EVENTS.includes(type) && typeof paymentId === 'string' ? paymentId : null;

/** Only the dealer who is paid gets the figures, because they cover other claims too. */
export function paidFiguresOf({ requestId }: DescribedEntry, { user, payment }: Reader): PaidFigures | null {
  const invoice = payment?.invoices.find((each) => each.requestId === requestId);
  if (!invoice || payment?.dealer.userId !== user.userId) return null;
  return {
    invoiceNumber: invoice.invoiceNumber,
    invoicePaise: invoice.totalPaise,
    otherClaims: payment.invoices.length - 1,
    othersPaise: payment.grossPaise - invoice.totalPaise,
    tdsPaise: payment.tdsPaise,
    ...recoveredField(payment.recoveredPaise ?? 0),
    netPaise: payment.netPaise,
  };
}

export const otherClaimsOf = ({ otherClaims }: PaidFigures): string =>
  `${otherClaims} other ${otherClaims === 1 ? 'claim' : 'claims'}`;

function paymentSentence({ type, details }: DescribedEntry, paid: PaidFigures): string {
  const claims = paid.otherClaims > 0 ? `this claim and ${otherClaimsOf(paid)} together` : 'this claim';
  const tds = paid.tdsPaise > 0 ? `after TDS of ${formatPaise(paid.tdsPaise)}` : 'with no TDS';
  const net = formatPaise(paid.netPaise);
  const recovered = formatPaise(paid.recoveredPaise ?? 0);
  const netted = paid.recoveredPaise ? ` ${recovered} that you owed back was taken off first.` : '';
  if (type === 'CREDIT_NOTE_RECORDED')
    return `${net} was credited to you on {date} for ${claims}, ${tds}.${netted} The credit note is {creditNoteNumber}.`;
  if (paid.netPaise === 0 && paid.recoveredPaise)
    return `The ${recovered} that was due for ${claims}, ${tds}, was set against what you owed back. So nothing was sent to your bank.`;
  if (paid.netPaise === 0)
    return `TDS of ${formatPaise(paid.tdsPaise)} took all that was due for ${claims}, so nothing was sent to your bank.`;
  const start = type === 'PAYMENT_CORRECTED' ? 'The details of payment {paymentNumber} were corrected. ' : '';
  const utr = details.reference ? ' The bank reference (UTR) is {reference}.' : '';
  return `${start}${net} was paid to your bank account on {date} for ${claims}, ${tds}.${netted}${utr}`;
}

/** These are for a dealer who gets a task from the event. */
const TASK_SENTENCES: Partial<Record<EventType, string>> = {
  LEVEL_APPROVED: '{who} approved the {request}.',
  LEVEL_SKIPPED: '{who} moved the {request} on.',
  LEVEL_ADDED: '{who} asked for your approval.',
  LEVEL_REMOVED: '{who} changed the approvers.',
  LEVEL_REASSIGNED: '{who} passed the {request} on to you.',
};

function taskSentence({ type, templateType, announcement }: AnnouncedEntry): string | undefined {
  const stepAction = announcement?.stepAction ?? 'NONE';
  if (type === 'LEVEL_REJECTED')
    return `{who} sent your ${FORM_NAMES[stepAction] ?? '{request}'} back for changes.`;
  if (templateType !== 'DEALER_CLAIM') return TASK_SENTENCES[type];
  if (stepAction === 'DEALER_PROPOSAL') return 'A claim was opened for you to propose its costs.';
  return stepAction === 'EXPENSE_CAPTURE'
    ? 'Your proposal was approved. The next step is to report what you spent.'
    : TASK_SENTENCES[type];
}

function alertSentence({ type, details, announcement }: AnnouncedEntry, { user, zone }: Reader): string {
  if (!announcement?.recipientIds.includes(user.userId)) return 'A decision on the {request} is overdue.';
  const awaited = FORM_NAMES[announcement.stepAction ?? 'NONE'] ?? 'answer';
  const day = typeof details.dueAt === 'string' ? formatDay(dayOf(new Date(details.dueAt), zone)) : '';
  return type === 'TAT_BREACHED'
    ? `The time for your ${awaited} ran out on ${day}.`
    : `A reminder: the time for your ${awaited} runs out on ${day}.`;
}

/** These are for a dealer who is only informed. */
const NEWS_SENTENCES: Partial<Record<EventType, string>> = {
  LEVEL_REJECTED: '{who} sent the {request} back for changes.',
  LEVEL_SKIPPED: '{who} skipped one of the approvals.',
  LEVEL_REASSIGNED: '{who} passed your part on to {to}.',
  SPECTATOR_ADDED: '{who} asked you to follow the {request}.',
  INVOICE_RECORDED: '{who} entered your invoice {invoiceNumber}.',
  INVOICE_VOIDED: '{who} cancelled your invoice {number}, so the claim needs a new one.',
  CREDIT_NOTE_RECORDED: 'The claim was settled on {date} by credit note {creditNoteNumber} for {amount}.',
  CREDIT_NOTE_VOIDED: 'Credit note {number} was cancelled for this claim, so the claim is owed to you again.',
  RECOVERY_APPROVED:
    'The company takes back {amount} of what it paid for this claim, as {recoveryNumber}. That comes off your next payments, unless you repay it. Your invoice stays as it is.',
  RECOVERY_REPAID: 'Your repayment of {amount} on {date} ({reference}) was recorded for {recoveryNumber}.',
  REPAYMENT_VOIDED:
    'The record of your repayment {reference} was cancelled, so you owe {amount} of {recoveryNumber} again.',
  WAIVER_APPROVED: 'You no longer owe {amount} of {recoveryNumber}.',
  PAYMENT_FAILED:
    'Payment {paymentNumber} did not reach your bank account, or came back. The claim is still owed to you. Check that the company has your right account.',
};

function dealerSentence(entry: AnnouncedEntry, type: NotificationType, reader: Reader): string | undefined {
  if (type === 'TASK_ASSIGNED') return taskSentence(entry);
  if (isAlert(entry)) return alertSentence(entry, reader);
  const paid = paidFiguresOf(entry, reader);
  if (paid) return paymentSentence(entry, paid);
  const news = NEWS_SENTENCES[entry.type];
  if (news && entry.details.failureReason) return `${news} The reason is “{failureReason}”.`;
  const { tdsAmountPaise: tds } = entry.details;
  return news && typeof tds === 'number' && tds > 0
    ? `${news} TDS of ${formatPaise(tds)} is withheld from it.`
    : news;
}

export function messageFor(entry: AnnouncedEntry, type: NotificationType, reader: Reader): string {
  if (type === 'SUMMARY_SHARED') return fillIn('{who} shared the summary with you.', entry, {});
  const sentence = !isStaff(reader.user) ? dealerSentence(entry, type, reader) : undefined;
  return sentence === undefined ? describeEntry(entry) : fillIn(sentence, entry, entry.details);
}
