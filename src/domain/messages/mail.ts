import type { FlagType, MailPreference, NotificationType, StepAction } from '../../../models/vocabulary.ts';
import { actsFor } from '../access/outlets.ts';
import { addDays, dayOf, HOUR_MS, startOfDay, type Day } from '../calendar/days.ts';
import { settlementStateOf } from '../claims/claim.ts';
import type { Flag } from '../claims/flag.ts';
import { askedTotal, countedPaise, countedTotal, type Line } from '../forms/form.ts';
import { LIMITS } from '../limits.ts';
import { formatPaise, sum } from '../money.ts';
import { isStaff, type User } from '../people/user.ts';
import type { Request } from '../requests/request.ts';
import { normalizeSpaces } from '../text.ts';
import { currentLevelOf } from '../workflows/workflow.ts';
import { MAIL_LANE, pendingSince, type Delivery } from './delivery.ts';
import type { Notification } from './notification.ts';
import type { CurrentNotification } from './waiting.ts';
import { otherClaimsOf, type PaidFigures } from './wording.ts';

/** What a mail says. All of it is plain text. */
export interface MailContent {
  heading: string;
  paragraphs: string[];
  /** Someone's own words, such as the reason for sending a claim back. */
  quote?: string | null;
  warnings?: string[];
  table?: { rows: [label: string, value: string][]; total: [label: string, value: string] };
  links?: { label: string; note: string; url: string }[];
  button: { label: string; url: string };
  footer: string;
}

/** A request as the reader of a mail may see it. */
export interface SeenRequest extends Request {
  flags: Flag[];
}

const DIGEST_HOUR = 8;

/**
 * These are mailed at once, whatever their reader has chosen. A replaced bank account may be a theft, and a hold must
 * reach whoever is about to send a bank file.
 */
const URGENT: NotificationType[] = ['BANK_CHANGED', 'DEALER_HELD'];

export const mailTimingFor = (
  { mailPreference = 'AT_ONCE' }: User,
  { type }: Notification,
): MailPreference => (URGENT.includes(type) ? 'AT_ONCE' : mailPreference);

export function nextDigestAfter(now: Date, zone: string): Date {
  const digestOn = (day: Day): Date => new Date(startOfDay(day, zone).getTime() + DIGEST_HOUR * HOUR_MS);
  const day = dayOf(now, zone);
  return digestOn(day) > now ? digestOn(day) : digestOn(addDays(day, 1));
}

const TASKS: [page: string, label: string] = ['', 'See your tasks'];

const PAGES: Partial<Record<NotificationType, [page: string, label: string]>> = {
  SUMMARY_SHARED: ['summaries', 'Read the summary'],
  BUDGET_EXPIRING: ['budgets', 'See your balance'],
  BUDGET_CARRIED_FORWARD: ['budgets', 'See your balance'],
  BANK_CHANGED: ['account', 'See your bank account'],
  DEALER_HELD: ['holds', 'See who is on hold'],
  DEALER_RELEASED: ['holds', 'See who is on hold'],
  EARNINGS_NOT_GRANTED: ['earnings?waiting=true', 'See who is waiting'],
  JOB_FAILING: ['admin/jobs', 'See the jobs'],
  WEBHOOK_DISABLED: ['admin/webhooks', 'See the webhooks'],
  REPORT_FAILED: ['reports', 'See the reports'],
  COVER_SET: TASKS,
  COVER_ENDED: TASKS,
  MEMBERSHIP_CHANGED: ['', 'Open Claimflow'],
};

const FORM_TASKS: Partial<Record<StepAction, string>> = {
  DEALER_PROPOSAL: 'Propose your costs',
  EXPENSE_CAPTURE: 'Report what you spent',
};

/** `request` is null if the reader can no longer open it. A digest does not look, and leaves it out. */
function targetOf(
  { type, requestId, runId, budgetCode = '', recoveryId, isWaiting }: CurrentNotification,
  request?: Request | null,
): [page: string, label: string] {
  if (runId) return [`payments/${runId}`, isWaiting ? 'Review the payment run' : 'See the payment run'];
  if (type === 'BUDGET_UNUSED') return [`budgets/${encodeURIComponent(budgetCode)}`, 'See the budget'];
  if (recoveryId) return [`recoveries/${recoveryId}`, isWaiting ? 'Review the recovery' : 'See the recovery'];
  const page = `requests/${requestId ?? ''}`;
  if (!isWaiting) return PAGES[type] ?? (request === null ? TASKS : [page, 'Open it']);
  if (type === 'SETTLEMENT_DUE') return [page, 'Settle it'];
  const level = request && type !== 'TASK_STRANDED' ? currentLevelOf(request.workflow) : undefined;
  return [page, level ? (FORM_TASKS[level.stepAction] ?? 'Review it') : 'Open it'];
}

type Table = NonNullable<MailContent['table']>;

function countedAmountOf(line: Line): string {
  const counted = formatPaise(countedPaise(line));
  return countedPaise(line) === line.amountPaise
    ? counted
    : `${counted} of the ${formatPaise(line.amountPaise)} asked`;
}

/** Shows the latest form, with each line as it counts after the reviewers' cuts. */
function formTableOf({ forms, claim }: Request, reader: User): Table | undefined {
  const form = forms.COMPLETION ?? forms.PROPOSAL;
  if (!form) return undefined;
  const rows: Table['rows'] = form.lines
    .slice(0, LIMITS.mailLines)
    .map((line) => [line.description, countedAmountOf(line)]);
  const others = form.lines.slice(LIMITS.mailLines);
  if (others.length > 0) rows.push([`${others.length} more`, formatPaise(sum(others.map(countedPaise)))]);
  const label = [
    forms.COMPLETION ? 'Total expenses' : 'Total proposal',
    claim && claim.dealer.userId !== reader.userId ? ` of ${claim.dealer.name}` : '',
    countedTotal(form) < askedTotal(form) ? ', after cuts' : '',
  ];
  return { rows, total: [label.join(''), formatPaise(countedTotal(form))] };
}

function paymentTableOf(paid: PaidFigures, type: NotificationType): Table {
  const rows: Table['rows'] = [
    [`Your invoice ${paid.invoiceNumber} for this claim`, formatPaise(paid.invoicePaise)],
  ];
  const isShared = paid.otherClaims > 0;
  if (isShared) rows.push([`Your invoices for ${otherClaimsOf(paid)}`, formatPaise(paid.othersPaise)]);
  rows.push([isShared ? 'Less TDS on the whole payment' : 'Less TDS', formatPaise(paid.tdsPaise)]);
  if (paid.recoveredPaise) rows.push(['Less what you owed back', formatPaise(paid.recoveredPaise)]);
  const verb = type === 'CREDIT_NOTE_RECORDED' ? 'Credited' : 'Paid';
  const label = isShared ? `${verb} to you for all ${paid.otherClaims + 1} claims` : `${verb} to you`;
  return { rows, total: [label, formatPaise(paid.netPaise)] };
}

/** These flags are about the company's own checks, so a dealer can do nothing about them. */
const STAFF_FLAGS: FlagType[] = [
  'SINGLE_APPROVER',
  'UNREVIEWED',
  'OVERRUN_SKIPPED',
  'OUTSIDE_PROGRAMME',
  'PAID_BEFORE',
  'BANK_CHANGED',
];

/** Beside news of an invoice or a payment, a total of what was spent would be read as the amount that was paid. */
const isAboutSettlement = (type: NotificationType): boolean =>
  /^(INVOICE|CREDIT_NOTE|PAYMENT|RECOVERY|REPAYMENT|WAIVER)_/.test(type);

function costsOf(
  { type, paid }: Notification,
  request: SeenRequest | null,
  reader: User,
): Pick<MailContent, 'table' | 'warnings'> {
  if (paid) return { table: paymentTableOf(paid, type) };
  if (!request || (!isStaff(reader) && isAboutSettlement(type))) return {};
  const flags = request.flags.filter((flag) => isStaff(reader) || !STAFF_FLAGS.includes(flag.type));
  return {
    table: formTableOf(request, reader),
    warnings: flags.slice(0, LIMITS.mailLines).map(({ message }) => message),
  };
}

/** Asks the dealer for its invoice, if this news has made one due and it still is. */
function invoiceRequestOf({ type }: Notification, request: Request | null, reader: User): string | null {
  const claim = type === 'REQUEST_APPROVED' || type === 'INVOICE_VOIDED' ? request?.claim : null;
  return claim && actsFor(reader, claim.dealer.userId) && settlementStateOf(claim) === 'AWAITING_INVOICE'
    ? `To be paid, send your invoice for ${formatPaise(claim.budgetTracking.payableAmount)} plus any GST.`
    : null;
}

const footerFor = (publicUrl: string): string =>
  `Choose when Claimflow writes to you: ${publicUrl}/#/account`;

/** `request` is null where the reader can no longer see it, and where the notification is about none. */
export function mailContentOf(
  notification: CurrentNotification,
  request: SeenRequest | null,
  reader: User,
  publicUrl: string,
): MailContent {
  const [page, label] = targetOf(notification, request);
  const invoiceRequest = invoiceRequestOf(notification, request, reader);
  return {
    heading: notification.title,
    paragraphs: invoiceRequest ? [notification.message, invoiceRequest] : [notification.message],
    quote: notification.remarks,
    ...costsOf(notification, request, reader),
    button: { label: invoiceRequest ? 'Send your invoice' : label, url: `${publicUrl}/#/${page}` },
    footer: footerFor(publicUrl),
  };
}

/** All mails about one request have one subject, because Gmail starts a new thread for each subject. */
export function mailOf(
  { notificationId, type, requestNumber, title, message, createdAt }: Notification,
  { userId, email }: User,
): Delivery {
  const subject = normalizeSpaces(`${requestNumber ?? ''} ${title}`);
  return {
    deliveryId: notificationId,
    lane: MAIL_LANE,
    type,
    to: email,
    userId,
    subject,
    body: message,
    ...pendingSince(createdAt),
  };
}

/** `count` is the number of notifications that wait. `notifications` holds the first few, which the digest lists. */
export const digestContentOf = (
  notifications: CurrentNotification[],
  count: number,
  publicUrl: string,
): MailContent => ({
  heading: `${count} ${count === 1 ? 'update' : 'updates'} in Claimflow`,
  paragraphs: count > notifications.length ? [`These are the first ${notifications.length}.`] : [],
  links: notifications.map((notification) => ({
    label: normalizeSpaces(`${notification.requestNumber ?? ''} ${notification.title}`),
    note: [notification.message, notification.remarks?.slice(0, LIMITS.titleLength).toWellFormed()]
      .filter(Boolean)
      .join(' '),
    url: `${publicUrl}/#/${targetOf(notification)[0]}`,
  })),
  button: { label: 'See your tasks', url: `${publicUrl}/#/` },
  footer: footerFor(publicUrl),
});
