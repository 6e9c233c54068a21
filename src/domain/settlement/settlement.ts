import type { CreditNoteKind, SettlementState } from '../../../models/vocabulary.ts';
import { addYears, dayOf, financialYearOf, type Day } from '../calendar/days.ts';
import { settlementStateOf, type Claim } from '../claims/claim.ts';
import { isOnlyPasserOfExpenses } from '../claims/reviews.ts';
import { LIMITS } from '../limits.ts';
import { hasRole, personOf, type Actor, type User } from '../people/user.ts';
import { conflict, forbidden, invalid, refuse, refuseIf, type Refusal } from '../refusal.ts';
import { newEvent, type CommandContext, type WorkflowEvent } from '../workflows/event.ts';
import { initiatorIds, type Workflow } from '../workflows/workflow.ts';
import type { VoidedDocument } from './documents.ts';
import { GST_NUMBER, withGst } from './gst.ts';

export interface TaxSettings {
  companyGstin: string | null;
  gstRates: number[];
  financialYearStartMonth: number;
}

export interface ClaimState {
  workflow: Workflow;
  claim: Claim;
}

export interface SettlementResult {
  claim: Claim;
  events: WorkflowEvent[];
}

const WHY_NOT: Record<SettlementState, string> = {
  NOT_DUE: 'The claim is not approved, or has nothing to pay.',
  AWAITING_INVOICE: 'The claim has no invoice.',
  AWAITING_CREDIT_NOTE: 'The claim has an invoice and no credit note.',
  SETTLED: 'The claim is settled. To correct it, first void its credit note.',
};

function checkSettlementState(claim: Claim, needed: SettlementState): Refusal | null {
  const state = settlementStateOf(claim);
  return state === needed ? null : conflict('WRONG_SETTLEMENT_STATE', WHY_NOT[state]);
}

export const checkMayInvoice = (claim: Claim, actor: Actor): Refusal | null =>
  actor.userId === claim.dealer.userId || hasRole(actor, 'MANAGEMENT')
    ? null
    : forbidden('NOT_YOURS_TO_INVOICE', "Only the claim's dealer or MANAGEMENT may handle its invoice.");

/** Whoever asked for the money, or billed it, does not also pay it. */
function checkMaySettle({ workflow, claim }: ClaimState, actor: Actor): Refusal | null {
  if (!hasRole(actor, 'MANAGEMENT'))
    return forbidden('ROLE_REQUIRED', 'Only MANAGEMENT may handle a credit note.');
  const involved = [
    ...initiatorIds(workflow),
    claim.invoice?.recordedBy.userId,
    claim.dealer.userId,
  ].includes(actor.userId);
  return involved
    ? forbidden(
        'SEPARATION_OF_DUTIES',
        'The credit note needs someone other than the initiator, the dealer and whoever recorded the invoice.',
      )
    : null;
}

const checkAnotherPassedIt = ({ workflow }: ClaimState, actor: Actor): Refusal | null =>
  isOnlyPasserOfExpenses(workflow, actor.userId)
    ? forbidden('SEPARATION_OF_DUTIES', 'You alone passed these expenses, so someone else must settle them.')
    : null;

export const whyCannotInvoice = ({ claim }: ClaimState, actor: Actor): Refusal | null =>
  checkMayInvoice(claim, actor) ?? checkSettlementState(claim, 'AWAITING_INVOICE');

export const whyCannotVoidInvoice = ({ claim }: ClaimState, actor: Actor): Refusal | null =>
  checkMayInvoice(claim, actor) ?? checkSettlementState(claim, 'AWAITING_CREDIT_NOTE');

export const whyCannotRecordCreditNote = (state: ClaimState, actor: Actor): Refusal | null =>
  checkMaySettle(state, actor) ??
  checkAnotherPassedIt(state, actor) ??
  checkSettlementState(state.claim, 'AWAITING_CREDIT_NOTE');

export const whyCannotVoidCreditNote = (state: ClaimState, actor: Actor): Refusal | null =>
  checkMaySettle(state, actor) ??
  (state.claim.creditNote ? null : conflict('WRONG_SETTLEMENT_STATE', 'The claim has no credit note.'));

const checkNotFarAhead = (day: Day, path: string, { now, calendar }: CommandContext): Refusal | null =>
  day > addYears(dayOf(now, calendar.timeZone), 1)
    ? invalid(path, 'must not be more than a year ahead')
    : null;

/** An old date would also let a used invoice number pass as that of another financial year. */
const checkNotLongBeforeClaim = (
  day: Day,
  { createdAt }: Workflow,
  { calendar }: CommandContext,
): Refusal | null =>
  day < addYears(dayOf(createdAt, calendar.timeZone), -1)
    ? invalid('invoiceDate', 'must not be more than a year before the claim was opened')
    : null;

const partiesOf = ({ workflow, claim }: ClaimState): string[] => [
  workflow.initiator.userId,
  claim.dealer.userId,
];

export interface InvoiceInput {
  invoiceNumber: string;
  invoiceDate: Day;
  gstRate: number;
  irn?: string | null;
}

export function recordInvoice(
  state: ClaimState,
  input: InvoiceInput,
  dealer: User,
  tax: TaxSettings,
  context: CommandContext,
): SettlementResult {
  const { claim } = state;
  const { invoiceNumber, invoiceDate, gstRate, irn = null } = input;
  if (!tax.gstRates.includes(gstRate))
    refuse(invalid('gstRate', `must be one of ${tax.gstRates.join(', ')}`));
  refuseIf(
    checkNotFarAhead(invoiceDate, 'invoiceDate', context) ??
      checkNotLongBeforeClaim(invoiceDate, state.workflow, context) ??
      whyCannotInvoice(state, context.actor),
  );
  const companyGstin =
    tax.companyGstin ??
    refuse(conflict('COMPANY_GSTIN_MISSING', 'Invoices need the COMPANY_GSTIN setting, which is not set.'));

  const parties = { companyGstin, dealerGstin: dealer.gstin };
  const taxed = withGst(claim.budgetTracking.payableAmount, gstRate, {
    ...parties,
    dealerState: claim.dealer.state ?? dealer.state,
  });
  const financialYear = financialYearOf(invoiceDate, tax.financialYearStartMonth);
  const invoice = {
    invoiceNumber,
    invoiceDate,
    financialYear,
    gstRate,
    irn,
    ...parties,
    ...taxed,
    recordedBy: personOf(context.actor),
    recordedAt: context.now,
  };
  const details = {
    invoiceNumber,
    financialYear,
    irn,
    dealerId: claim.dealer.userId,
    dealerGstin: dealer.gstin,
    taxableValuePaise: taxed.taxableValuePaise,
    totalAmountPaise: taxed.totalPaise,
  };
  return {
    claim: { ...claim, invoice },
    events: [newEvent('INVOICE_RECORDED', context.actor, { details, informIds: partiesOf(state) })],
  };
}

export interface CreditNoteInput {
  creditNoteNumber: string;
  date: Day;
  kind: CreditNoteKind;
}

export function recordCreditNote(
  state: ClaimState,
  input: CreditNoteInput,
  { financialYearStartMonth }: Pick<TaxSettings, 'financialYearStartMonth'>,
  context: CommandContext,
): SettlementResult {
  const { actor, now } = context;
  if (input.kind === 'GST' && !GST_NUMBER.pattern.test(input.creditNoteNumber))
    refuse(invalid('creditNoteNumber', `must be ${GST_NUMBER.description} on a GST credit note`));
  refuseIf(checkNotFarAhead(input.date, 'date', context) ?? whyCannotRecordCreditNote(state, actor));
  const { claim } = state;
  if (claim.invoice && input.date < claim.invoice.invoiceDate)
    refuse(invalid('date', `must not be before the invoice's, ${claim.invoice.invoiceDate}`));
  const amountPaise = claim.invoice?.totalPaise ?? 0;
  const note = { ...input, financialYear: financialYearOf(input.date, financialYearStartMonth), amountPaise };
  const details = { ...note, dealerId: claim.dealer.userId };
  return {
    claim: { ...claim, creditNote: { ...note, recordedBy: personOf(actor), recordedAt: now } },
    events: [newEvent('CREDIT_NOTE_RECORDED', actor, { details, informIds: partiesOf(state) })],
  };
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
    claim: { ...claim, [which]: null, voided: [...claim.voided, entry] },
    events: [
      newEvent(which === 'invoice' ? 'INVOICE_VOIDED' : 'CREDIT_NOTE_VOIDED', actor, {
        remarks: reason,
        details,
        informIds: partiesOf(state),
      }),
    ],
  };
}
