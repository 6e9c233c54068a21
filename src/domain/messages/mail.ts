import type { MailPreference, NotificationType, StepAction } from '../../../models/vocabulary.ts';
import { addDays, dayOf, HOUR_MS, startOfDay, type Day } from '../calendar/days.ts';
import type { Flag } from '../claims/flag.ts';
import { countedPaise, countedTotal } from '../forms/form.ts';
import { LIMITS } from '../limits.ts';
import { formatPaise, sum } from '../money.ts';
import type { User } from '../people/user.ts';
import type { Request } from '../requests/request.ts';
import { normalizeSpaces } from '../text.ts';
import { currentLevelOf } from '../workflows/workflow.ts';
import { MAIL_LANE, pendingSince, type Delivery } from './delivery.ts';
import type { Notification } from './notification.ts';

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

/** A replaced bank account may be a theft, so the dealer hears of it at once whatever they have chosen. */
export const mailTimingFor = (
  { mailPreference = 'AT_ONCE' }: User,
  { type }: Notification,
): MailPreference => (type === 'BANK_CHANGED' ? 'AT_ONCE' : mailPreference);

export function nextDigestAfter(now: Date, zone: string): Date {
  const digestOn = (day: Day): Date => new Date(startOfDay(day, zone).getTime() + DIGEST_HOUR * HOUR_MS);
  const day = dayOf(now, zone);
  return digestOn(day) > now ? digestOn(day) : digestOn(addDays(day, 1));
}

const PAGES: Partial<Record<NotificationType, [page: string, label: string]>> = {
  SUMMARY_SHARED: ['summaries', 'Read the summary'],
  BUDGET_EXPIRING: ['budgets', 'See your balance'],
  BANK_CHANGED: ['account', 'See your bank account'],
  WEBHOOK_DISABLED: ['admin/webhooks', 'See the webhooks'],
};

const FORM_TASKS: Partial<Record<StepAction, string>> = {
  DEALER_PROPOSAL: 'Propose your costs',
  EXPENSE_CAPTURE: 'Report what you spent',
};

function targetOf(
  { type, requestId, runId }: Notification,
  request?: Request | null,
): [page: string, label: string] {
  if (runId) return [`payments/${runId}`, 'Review the payment run'];
  const page = `requests/${requestId ?? ''}`;
  const level = request && currentLevelOf(request.workflow);
  if (type === 'TASK_ASSIGNED' && level) return [page, FORM_TASKS[level.stepAction] ?? 'Review it'];
  return PAGES[type] ?? [page, type === 'SETTLEMENT_DUE' ? 'Settle it' : 'Open it'];
}

/** Shows the latest form, with each line as it counts after the reviewers' cuts. */
function tableOf({ forms, claim }: Request): MailContent['table'] {
  const form = forms.COMPLETION ?? forms.PROPOSAL;
  if (!form) return undefined;
  const rows = form.lines
    .slice(0, LIMITS.mailLines)
    .map((line): [string, string] => [
      line.description,
      formatPaise(countedPaise(line)) +
        (countedPaise(line) === line.amountPaise ? '' : ` of ${formatPaise(line.amountPaise)}`),
    ]);
  const others = form.lines.slice(LIMITS.mailLines);
  if (others.length > 0) rows.push([`${others.length} more`, formatPaise(sum(others.map(countedPaise)))]);
  const what = forms.COMPLETION ? 'Spent' : 'Proposed';
  return { rows, total: [claim ? `${what} by ${claim.dealer.name}` : what, formatPaise(countedTotal(form))] };
}

const footerFor = (publicUrl: string): string =>
  `Choose when Claimflow writes to you: ${publicUrl}/#/account`;

/** `request` is null where the reader can no longer see it, and where the notification is about none. */
export function mailContentOf(
  notification: Notification,
  request: SeenRequest | null,
  publicUrl: string,
): MailContent {
  const [page, label] = targetOf(notification, request);
  return {
    heading: notification.title,
    paragraphs: [notification.message],
    quote: notification.remarks,
    warnings: request?.flags.slice(0, LIMITS.mailLines).map(({ message }) => message),
    table: request ? tableOf(request) : undefined,
    button: { label, url: `${publicUrl}/#/${page}` },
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
  notifications: Notification[],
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
