import type { EventType, TemplateType } from '../../../models/vocabulary.ts';
import { formatDay } from '../calendar/days.ts';
import { formatPaise } from '../money.ts';
import type { Json } from '../workflows/event.ts';
import { detailsFor, type TrailEntry } from './trail.ts';

// Puts the entries of a trail into words. `{who}` is whoever acted, `{request}` is "claim" or "request", and `{level}`
// is the level's name. Any other name in braces is one of the entry's details.

const SENTENCES: Record<EventType, string> = {
  REQUEST_CREATED: '{who} opened the {request}.',
  REQUEST_IMPORTED: '{who} imported the claim.',
  REQUEST_EDITED: '{who} edited the draft.',
  REQUEST_SUBMITTED: '{who} submitted the {request}.',
  REQUEST_PAUSED: '{who} paused the {request}.',
  REQUEST_RESUMED: '{who} resumed the {request}.',
  REQUEST_APPROVED: 'The {request} was approved.',
  REQUEST_REJECTED: 'The {request} was rejected.',
  REQUEST_CANCELLED: '{who} cancelled the {request}.',
  REQUEST_CLOSED: '{who} closed the {request}.',
  REQUEST_HANDED_OVER: '{who} handed the part of {from} over to {to}.',
  PROPOSAL_SUBMITTED: '{who} submitted the proposal.',
  COMPLETION_SUBMITTED: '{who} submitted the expenses.',
  LINES_DECIDED: '{who} decided lines at {level}.',
  LEVEL_APPROVED: '{who} approved {level}.',
  LEVEL_REJECTED: '{who} rejected {level}.',
  LEVEL_SKIPPED: '{who} skipped {level}.',
  LEVEL_ADDED: '{who} added the level {level}.',
  LEVEL_REMOVED: '{who} took {approver} off as an approver.',
  LEVEL_REASSIGNED: '{who} reassigned {level} from {from} to {to}.',
  APPROVER_REMOVED: '{who} removed {approver} from {level}.',
  SPECTATOR_ADDED: '{who} added {spectator} as a spectator.',
  SPECTATOR_REMOVED: '{who} removed {spectator} as a spectator.',
  COMMENT_ADDED: '{who} commented.',
  ATTACHMENT_ADDED: '{who} attached {fileName}.',
  ATTACHMENT_REMOVED: '{who} took back {fileName}.',
  ATTACHMENT_PLACED: '{who} put {fileName} on {to}.',
  TAT_REMINDER: '{level} has used {percent}% of its time.',
  TAT_BREACHED: '{level} is overdue.',
  INVOICE_RECORDED: '{who} recorded invoice {invoiceNumber}.',
  INVOICE_VOIDED: '{who} voided invoice {number}.',
  CREDIT_NOTE_RECORDED: '{who} recorded credit note {creditNoteNumber}.',
  CREDIT_NOTE_VOIDED: '{who} voided credit note {number}.',
  PAYMENT_PREPARED: '{who} put the claim into payment {paymentNumber}.',
  PAYMENT_CANCELLED: '{who} cancelled payment {paymentNumber}.',
  PAYMENT_APPROVED: '{who} approved payment {paymentNumber} for {date}.',
  PAYMENT_PAID: '{who} reported payment {paymentNumber} as paid on {date}.',
  PAYMENT_FAILED: '{who} reported payment {paymentNumber} as failed, so the claim is owed again.',
  PAYMENT_CORRECTED: '{who} corrected the result of payment {paymentNumber}.',
  CLAIM_WITHDRAWN: '{who} withdrew the approved claim.',
  RECOVERY_REQUESTED: '{who} asked to recover {amount}, as {recoveryNumber}.',
  RECOVERY_CANCELLED: '{who} cancelled the recovery {recoveryNumber} before its approval.',
  RECOVERY_APPROVED: '{who} approved the recovery {recoveryNumber} of {amount}.',
  RECOVERY_NETTED: '{amount} of the recovery {recoveryNumber} was taken off payment {paymentNumber}.',
  NETTING_UNDONE:
    'Payment {paymentNumber} was reversed, so {amount} of the recovery {recoveryNumber} is owed again.',
  RECOVERY_REPAID: '{who} recorded that {amount} of the recovery {recoveryNumber} was repaid on {date}.',
  REPAYMENT_VOIDED:
    '{who} voided the repayment {reference}, so {amount} of the recovery {recoveryNumber} is owed again.',
  WAIVER_REQUESTED: '{who} asked to waive {amount} of the recovery {recoveryNumber}.',
  WAIVER_CANCELLED: '{who} cancelled the waiver of {amount}, so the recovery {recoveryNumber} stands.',
  WAIVER_APPROVED: '{who} approved waiving {amount} of the recovery {recoveryNumber}.',
  SUMMARY_SHARED: '{who} shared the summary.',
  SUMMARY_UNSHARED: '{who} stopped sharing the summary with someone.',
  SUMMARY_CORRECTED: '{who} corrected the closing remarks of the summary.',
  DEALER_RENAMED: 'The dealer {formerName} ({formerCode}) is now called {dealerName} ({dealerCode}).',
};

/** Sentences that say more. The first one whose details the entry has takes the place of the usual one. */
const FULLER_SENTENCES: Partial<Record<EventType, [needs: string[], sentence: string][]>> = {
  REQUEST_EDITED: [
    [
      ['formerTemplateCode'],
      '{who} changed the approvers, so the draft no longer follows the template {formerTemplateCode}.',
    ],
    [['levels'], '{who} changed the approvers of the draft.'],
  ],
  PAYMENT_FAILED: [
    [
      ['failureReason'],
      '{who} reported payment {paymentNumber} as failed, so the claim is owed again. The reason is “{failureReason}”.',
    ],
  ],
  LEVEL_REJECTED: [[['returnedTo'], '{who} sent it back at {level}.']],
  LEVEL_ADDED: [[['approver'], '{who} added {approver} as an approver, at {level}.']],
  ATTACHMENT_PLACED: [
    [['from', 'to'], '{who} moved {fileName} from {from} to {to}.'],
    [['from'], '{who} took {fileName} off {from}.'],
  ],
  SUMMARY_SHARED: [[['recipients'], '{who} shared the summary with {recipients}.']],
  SUMMARY_UNSHARED: [[['recipients'], '{who} stopped sharing the summary with {recipients}.']],
};

/** An entry as it is stored, which says what kind of request it belongs to. */
export type DescribedEntry = TrailEntry & { templateType?: TemplateType };

/** Fills in the names in braces, from the entry and from `details`. */
export function fillIn(
  sentence: string,
  { actor, onBehalfOf, level, templateType }: DescribedEntry,
  details: Record<string, Json>,
): string {
  const values: Record<string, Json> = {
    ...details,
    who: `${actor?.displayName ?? 'Claimflow'}${onBehalfOf ? `, for ${onBehalfOf.displayName},` : ''}`,
    request: templateType === 'DEALER_CLAIM' ? 'claim' : 'request',
    level: `“${level?.levelName ?? ''}”`,
    date: typeof details.date === 'string' ? formatDay(details.date) : null,
    amount: typeof details.amountPaise === 'number' ? formatPaise(details.amountPaise) : null,
  };
  return sentence.replace(/\{(\w+)\}/g, (_match, key: string) => {
    const value = values[key];
    return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  });
}

/** Describes the entry in one plain sentence, without its remarks. Without a reader it says only what all may know. */
export function describeEntry(entry: DescribedEntry, readerId?: string): string {
  const details = detailsFor(entry, readerId);
  const fuller = FULLER_SENTENCES[entry.type]?.find(([needs]) => needs.every((key) => details[key]));
  return fillIn(fuller?.[1] ?? SENTENCES[entry.type], entry, details);
}
