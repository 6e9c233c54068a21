import type { CreditNoteKind } from '../../../models/vocabulary.ts';
import { addYears, dayOf, financialYearOf, formatDay, type Day } from '../calendar/days.ts';
import type { Claim } from '../claims/claim.ts';
import { LIMITS } from '../limits.ts';
import { personOf, type Person } from '../people/user.ts';
import { conflict, invalid, refuse, refuseIf, type Refusal } from '../refusal.ts';
import { tdsOn } from '../tax/tds.ts';
import { newEvent, type CommandContext, type WorkflowEvent } from '../workflows/event.ts';
import type { CreditNote, VoidedDocument } from './documents.ts';
import { GST_NUMBER } from './gst.ts';
import {
  whyCannotRecordCreditNote,
  whyCannotVoidCreditNote,
  whyCannotVoidInvoice,
  type ClaimState,
  type PayableState,
} from './rights.ts';

export interface SettlementResult {
  claim: Claim;
  events: WorkflowEvent[];
}

export const checkNotFarAhead = (day: Day, path: string, today: Day): Refusal | null =>
  day > addYears(today, 1) ? invalid(path, 'must not be more than a year ahead') : null;

export const partiesOf = ({ workflow, claim }: ClaimState): string[] => [
  workflow.initiator.userId,
  claim.dealer.userId,
];

/** Runs number their credit notes in a series of their own, which nobody may use by hand. */
export const runCreditNoteNumber = (financialYear: string, serial: number): string =>
  `RCN/${financialYear}/${String(serial).padStart(5, '0')}`;

const RUN_SERIES = /^RCN\/\d{4}(-\d\d)?\/\d{5,}$/i;

/** Settles the claim with a note for its invoice's total. */
export function withCreditNote(
  state: ClaimState,
  fields: CreditNoteInput & Pick<CreditNote, 'paymentId'> & { financialYear: string },
  by: Person,
  at: Date,
): SettlementResult {
  const { claim } = state;
  const note = { ...fields, amountPaise: claim.invoice?.totalPaise ?? 0 };
  const tdsPaise = tdsOn(claim.invoice);
  const details = { ...note, dealerId: claim.dealer.userId, tdsAmountPaise: tdsPaise };
  return {
    claim: { ...claim, creditNote: { ...note, tdsPaise, recordedBy: personOf(by), recordedAt: at } },
    events: [newEvent('CREDIT_NOTE_RECORDED', by, { details, informIds: partiesOf(state) })],
  };
}

export interface CreditNoteInput {
  creditNoteNumber: string;
  date: Day;
  kind: CreditNoteKind;
}

export function recordCreditNote(
  state: PayableState,
  input: CreditNoteInput,
  { financialYearStartMonth }: { financialYearStartMonth: number },
  { actor, now, calendar }: CommandContext,
): SettlementResult {
  if (input.kind === 'GST' && !GST_NUMBER.pattern.test(input.creditNoteNumber))
    refuse(invalid('creditNoteNumber', `must be ${GST_NUMBER.description} on a GST credit note`));
  refuseIf(
    checkNotFarAhead(input.date, 'date', dayOf(now, calendar.timeZone)) ??
      whyCannotRecordCreditNote(state, actor),
  );
  const { claim } = state;
  if (claim.invoice && input.date < claim.invoice.invoiceDate)
    refuse(invalid('date', `must not be before the invoice's date, ${formatDay(claim.invoice.invoiceDate)}`));
  if (RUN_SERIES.test(input.creditNoteNumber))
    refuse(
      conflict('DUPLICATE_CREDIT_NOTE', 'Numbers of this form belong to the credit notes of payment runs.'),
    );
  const financialYear = financialYearOf(input.date, financialYearStartMonth);
  return withCreditNote(
    { ...state, claim: { ...claim, payment: null } },
    { ...input, financialYear },
    actor,
    now,
  );
}

/**
 * An invoice or credit note is never edited. Voiding moves it to `voided`, and another can then be recorded.
 */
export function voidDocument(
  state: ClaimState,
  which: 'invoice' | 'creditNote',
  reason: string,
  { actor, now }: CommandContext,
): SettlementResult {
  const { claim } = state;
  refuseIf(which === 'invoice' ? whyCannotVoidInvoice(state, actor) : whyCannotVoidCreditNote(state, actor));
  if (claim.voided.length >= LIMITS.voidedDocuments)
    refuse(conflict('LIMIT_REACHED', `A claim holds at most ${LIMITS.voidedDocuments} voided documents.`));
  const entry: VoidedDocument = {
    invoice: null,
    creditNote: null,
    [which]: claim[which],
    reason,
    voidedBy: personOf(actor),
    voidedAt: now,
  };
  const details = { number: entry.invoice?.invoiceNumber ?? entry.creditNote?.creditNoteNumber ?? null };
  return {
    claim: { ...claim, [which]: null, payment: null, voided: [...claim.voided, entry] },
    events: [
      newEvent(which === 'invoice' ? 'INVOICE_VOIDED' : 'CREDIT_NOTE_VOIDED', actor, {
        remarks: reason,
        details,
        informIds: partiesOf(state),
      }),
    ],
  };
}
