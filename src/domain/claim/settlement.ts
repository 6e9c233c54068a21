import type { CreditNoteKind, SettlementState } from '../../../models/vocabulary.ts';
import { addYears, dayOf, financialYearOf, type Day } from '../calendar/days.ts';
import { LIMITS } from '../limits.ts';
import { hasRole, personOf, type Actor, type User } from '../people/user.ts';
import { conflict, forbidden, invalid, refuse, refuseIf, type Objection } from '../refusal.ts';
import { event, type Turn, type WorkflowEvent } from '../workflow/event.ts';
import { isInitiator } from '../workflow/rights.ts';
import type { Workflow } from '../workflow/workflow.ts';
import { settlementStateOf, type Claim, type Voided } from './claim.ts';
import { withGst } from './gst.ts';

export interface TaxSettings {
  companyGstin: string | null;
  gstRates: number[];
  financialYearStartMonth: number;
}

interface ClaimState {
  workflow: Workflow;
  claim: Claim;
}

export interface Settling {
  claim: Claim;
  events: WorkflowEvent[];
}

const WHY_NOT: Record<SettlementState, string> = {
  NOT_DUE: 'The claim is not approved, or has nothing to pay.',
  AWAITING_INVOICE: 'The claim has no invoice.',
  AWAITING_CREDIT_NOTE: 'The claim has an invoice and no credit note.',
  SETTLED: 'The claim is settled. To correct it, first void its credit note.',
};

function objectUnlessAt(claim: Claim, needed: SettlementState): Objection | null {
  const state = settlementStateOf(claim);
  return state === needed ? null : conflict('WRONG_SETTLEMENT_STATE', WHY_NOT[state]);
}

const objectUnlessInvoicer = (claim: Claim, actor: Actor): Objection | null =>
  actor.userId === claim.dealer.userId || hasRole(actor, 'MANAGEMENT')
    ? null
    : forbidden('NOT_YOURS_TO_INVOICE', "Only the claim's dealer or MANAGEMENT may handle its invoice.");

/** Whoever asked for the money, or billed it, does not also pay it. */
function objectUnlessPayer({ workflow, claim }: ClaimState, actor: Actor): Objection | null {
  if (!hasRole(actor, 'MANAGEMENT'))
    return forbidden('ROLE_REQUIRED', 'Only MANAGEMENT may handle a credit note.');
  const involved =
    isInitiator(workflow, actor) ||
    [claim.invoice?.recordedBy.userId, claim.dealer.userId].includes(actor.userId);
  return involved
    ? forbidden(
        'SEPARATION_OF_DUTIES',
        'The credit note needs someone other than the initiator, the dealer and whoever recorded the invoice.',
      )
    : null;
}

export const objectToInvoicing = ({ claim }: ClaimState, actor: Actor): Objection | null =>
  objectUnlessInvoicer(claim, actor) ?? objectUnlessAt(claim, 'AWAITING_INVOICE');

export const objectToVoidingInvoice = ({ claim }: ClaimState, actor: Actor): Objection | null =>
  objectUnlessInvoicer(claim, actor) ?? objectUnlessAt(claim, 'AWAITING_CREDIT_NOTE');

export const objectToCrediting = (state: ClaimState, actor: Actor): Objection | null =>
  objectUnlessPayer(state, actor) ?? objectUnlessAt(state.claim, 'AWAITING_CREDIT_NOTE');

export const objectToVoidingCreditNote = (state: ClaimState, actor: Actor): Objection | null =>
  objectUnlessPayer(state, actor) ??
  (state.claim.creditNote ? null : conflict('WRONG_SETTLEMENT_STATE', 'The claim has no credit note.'));

const objectIfFarAhead = (day: Day, path: string, { now, calendar }: Turn): Objection | null =>
  day > addYears(dayOf(now, calendar.timeZone), 1)
    ? invalid(path, 'must not be more than a year ahead')
    : null;

/** An old date would also let a used number pass as one of another financial year. */
const objectIfLongBefore = (day: Day, { createdAt }: Workflow, { calendar }: Turn): Objection | null =>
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
  turn: Turn,
): Settling {
  const { claim } = state;
  const { invoiceNumber, invoiceDate, gstRate, irn = null } = input;
  if (!tax.gstRates.includes(gstRate))
    refuse(invalid('gstRate', `must be one of ${tax.gstRates.join(', ')}`));
  refuseIf(
    objectIfFarAhead(invoiceDate, 'invoiceDate', turn) ??
      objectIfLongBefore(invoiceDate, state.workflow, turn) ??
      objectToInvoicing(state, turn.actor),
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
    recordedBy: personOf(turn.actor),
    recordedAt: turn.now,
  };
  const details = { invoiceNumber, totalAmountPaise: taxed.totalPaise };
  return {
    claim: { ...claim, invoice },
    events: [event('INVOICE_RECORDED', turn.actor, { details, informIds: partiesOf(state) })],
  };
}

export interface CreditNoteInput {
  creditNoteNumber: string;
  date: Day;
  kind: CreditNoteKind;
}

export function recordCreditNote(state: ClaimState, input: CreditNoteInput, turn: Turn): Settling {
  const { actor, now } = turn;
  refuseIf(objectIfFarAhead(input.date, 'date', turn) ?? objectToCrediting(state, actor));
  const { claim } = state;
  if (claim.invoice && input.date < claim.invoice.invoiceDate)
    refuse(invalid('date', `must not be before the invoice's, ${claim.invoice.invoiceDate}`));
  const amountPaise = claim.invoice?.totalPaise ?? 0;
  const details = { creditNoteNumber: input.creditNoteNumber, amountPaise };
  return {
    claim: { ...claim, creditNote: { ...input, amountPaise, recordedBy: personOf(actor), recordedAt: now } },
    events: [event('CREDIT_NOTE_RECORDED', actor, { details, informIds: partiesOf(state) })],
  };
}

/** A document is never edited: it moves to `voided` whole, and its place is free again. */
export function voidDocument(
  state: ClaimState,
  which: 'invoice' | 'creditNote',
  reason: string,
  { actor, now }: Turn,
): Settling {
  const { claim } = state;
  refuseIf(
    which === 'invoice' ? objectToVoidingInvoice(state, actor) : objectToVoidingCreditNote(state, actor),
  );
  if (claim.voided.length >= LIMITS.voidedDocuments)
    refuse(conflict('LIMIT_REACHED', `A claim holds at most ${LIMITS.voidedDocuments} voided documents.`));
  const entry: Voided = {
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
      event(which === 'invoice' ? 'INVOICE_VOIDED' : 'CREDIT_NOTE_VOIDED', actor, {
        remarks: reason,
        details,
        informIds: partiesOf(state),
      }),
    ],
  };
}
