// Describes an activity's `details` for the OpenAPI document. They are stored as they happened, so an old activity may lack some.
import {
  CREDIT_NOTE_KINDS,
  FORM_KINDS,
  PAYMENT_METHODS,
  REQUEST_STATUSES,
  TEMPLATE_TYPES,
  type EventType,
} from '../../../models/vocabulary.ts';
import { groupBy, unique } from '../../domain/lists.ts';
import type { Json } from '../../domain/workflows/event.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import {
  list,
  named,
  nullable,
  object,
  oneOf,
  type Components,
  type JsonSchema,
  type Shape,
} from '../../platform/shapes/shape.ts';
import { amount, anyObject, count, instant, number, string, stringOrNull } from '../routing/views.ts';

const opening = {
  templateType: oneOf(TEMPLATE_TYPES),
  initiatorId: string,
  sharePercent: number,
  cap: nullable(amount),
  fixedAmount: amount,
  bypassedProgrammeCode: string,
};
const replacement = {
  from: stringOrNull,
  fromEmail: string,
  fromId: string,
  to: stringOrNull,
  toEmail: string,
  toId: string,
};
const submission = { totalAmount: amount, lines: count, revisionNumber: nullable(count) };
const decision = named(
  'LineDecision',
  object({ approvedAmount: nullable(amount), isApproved: nullable(boolean), notes: stringOrNull }),
);
const decidedLine = object({
  itemId: string,
  description: string,
  amount,
  before: decision,
  after: decision,
});
const approver = { approver: string, approverEmail: string };
const file = { attachmentId: string, fileName: string };
const alert = { percent: number, dueAt: nullable(instant), escalatedTo: list(string) };
const payment = {
  runId: string,
  paymentId: string,
  paymentNumber: string,
  method: oneOf(PAYMENT_METHODS),
  date: stringOrNull,
  reference: stringOrNull,
  amount,
};

const recovery = { recoveryId: string, recoveryNumber: string, amount };
const recoveryEntry = { ...recovery, date: stringOrNull, reference: stringOrNull, outstanding: amount };
const netting = { ...recovery, date: stringOrNull, paymentNumber: string, outstanding: amount };

const DETAILS: Record<EventType, Record<string, Shape<unknown>>> = {
  REQUEST_CREATED: opening,
  REQUEST_IMPORTED: { ...opening, status: oneOf(REQUEST_STATUSES) },
  REQUEST_EDITED: { fields: list(string), formerTemplateCode: string },
  REQUEST_SUBMITTED: {},
  REQUEST_PAUSED: {},
  REQUEST_RESUMED: {},
  REQUEST_APPROVED: {},
  REQUEST_REJECTED: {},
  REQUEST_CANCELLED: {},
  REQUEST_CLOSED: {},
  REQUEST_HANDED_OVER: { ...replacement, isInitiator: boolean },
  PROPOSAL_SUBMITTED: submission,
  COMPLETION_SUBMITTED: submission,
  LINES_DECIDED: { kind: oneOf(FORM_KINDS), lines: list(decidedLine) },
  LEVEL_APPROVED: {},
  LEVEL_REJECTED: { returnedTo: stringOrNull },
  LEVEL_SKIPPED: {},
  LEVEL_ADDED: approver,
  LEVEL_REMOVED: approver,
  LEVEL_REASSIGNED: replacement,
  APPROVER_REMOVED: { approver: string, approverId: string },
  SPECTATOR_ADDED: { spectator: string },
  SPECTATOR_REMOVED: { spectator: string },
  COMMENT_ADDED: {},
  ATTACHMENT_ADDED: file,
  ATTACHMENT_REMOVED: { ...file, sha256: string },
  ATTACHMENT_PLACED: { ...file, itemIds: list(string), from: stringOrNull, to: stringOrNull },
  TAT_REMINDER: alert,
  TAT_BREACHED: alert,
  INVOICE_RECORDED: {
    invoiceNumber: string,
    financialYear: string,
    irn: stringOrNull,
    dealerId: string,
    dealerGstin: stringOrNull,
    taxableValue: amount,
    totalAmount: amount,
    tdsAmount: amount,
  },
  INVOICE_VOIDED: { number: stringOrNull },
  CREDIT_NOTE_RECORDED: {
    creditNoteNumber: string,
    date: stringOrNull,
    kind: oneOf(CREDIT_NOTE_KINDS),
    financialYear: string,
    paymentId: string,
    dealerId: string,
    amount,
    tdsAmount: amount,
  },
  CREDIT_NOTE_VOIDED: { number: stringOrNull },
  PAYMENT_PREPARED: { ...payment, overriddenFlags: list(string) },
  PAYMENT_CANCELLED: payment,
  PAYMENT_APPROVED: payment,
  PAYMENT_PAID: payment,
  PAYMENT_FAILED: { ...payment, failureReason: string },
  PAYMENT_CORRECTED: { ...payment, earlierDate: stringOrNull, earlierReference: stringOrNull },
  DEALER_RENAMED: { formerCode: string, formerName: string, dealerCode: string, dealerName: string },
  CLAIM_WITHDRAWN: { amount },
  RECOVERY_REQUESTED: recovery,
  RECOVERY_CANCELLED: recovery,
  RECOVERY_APPROVED: recoveryEntry,
  RECOVERY_NETTED: netting,
  NETTING_UNDONE: netting,
  RECOVERY_REPAID: recoveryEntry,
  REPAYMENT_VOIDED: recoveryEntry,
  WAIVER_REQUESTED: recovery,
  WAIVER_CANCELLED: recovery,
  WAIVER_APPROVED: recoveryEntry,
  SUMMARY_SHARED: { recipients: string },
  SUMMARY_UNSHARED: { recipients: string },
  SUMMARY_CORRECTED: { earlierClosingRemarks: stringOrNull, closingRemarks: stringOrNull },
};

/** It is one object of optional fields, which every generator can make a type of. Each field names the events that have it. */
function detailsSchema(components: Components): JsonSchema {
  const uses = Object.entries(DETAILS).flatMap(([type, fields]) =>
    Object.entries(fields).map(([name, shape]) => ({
      type,
      name,
      schema: JSON.stringify(shape.json(components)),
    })),
  );
  const properties = [...groupBy(uses, ({ name }) => name)].map(([name, own]): [string, JsonSchema] => {
    const anyOf = unique(own.map(({ schema }) => schema)).map((schema) => JSON.parse(schema) as JsonSchema);
    const description = `On ${own.map(({ type }) => type).join(', ')}`;
    return [name, { ...(anyOf.length === 1 ? anyOf[0] : { anyOf }), description }];
  });
  return { type: 'object', properties: Object.fromEntries(properties) };
}

export const activityDetails: Shape<Record<string, Json>> = named('ActivityDetails', {
  ...anyObject,
  json: detailsSchema,
});
