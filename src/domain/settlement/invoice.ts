import { addDays, addYears, dayOf, financialYearOf, type Day } from '../calendar/days.ts';
import { settlementStateOf, type Claim } from '../claims/claim.ts';
import type { Company } from '../company/company.ts';
import { bookingDayOf } from '../journal/booking-day.ts';
import { formatPaise, sum, type Paise } from '../money.ts';
import { personOf, type User } from '../people/user.ts';
import { invalid, invalidFields, refuse, refuseIf, type Refusal } from '../refusal.ts';
import { newEvent, type CommandContext } from '../workflows/event.ts';
import type { Workflow } from '../workflows/workflow.ts';
import { gstinToBill } from './billing.ts';
import { isInRun } from './documents.ts';
import { partiesFor, totalOfLines, whyChargesNoGst, withGst, withoutGst } from './gst.ts';
import { whyCannotInvoice, type ClaimState } from './rights.ts';
import { checkNotFarAhead, partiesOf, type SettlementResult } from './settlement.ts';

export interface TaxSettings {
  company: Company;
  gstRates: number[];
  financialYearStartMonth: number;
  /** The last day on which nothing can be booked. */
  closedThrough: Day | null;
}

/** It has either `gstRate` or `lines`. */
export interface InvoiceInput {
  invoiceNumber: string;
  invoiceDate: Day;
  gstRate?: number;
  lines?: { taxableValue: Paise; gstRate: number }[];
  billToGstin?: string | null;
  roundOff?: Paise;
  irn?: string | null;
  attachmentId?: string | null;
}

/** An invoice number is unique only within its financial year, so a date far back would let a number be used again. */
const checkNotLongBeforeClaim = (day: Day, { createdAt }: Workflow, zone: string): Refusal | null =>
  day < addYears(dayOf(createdAt, zone), -1)
    ? invalid('invoiceDate', 'must not be more than a year before the claim was opened')
    : null;

function linesOf(
  { gstRate, lines }: InvoiceInput,
  payable: Paise,
  dealer: User,
  gstRates: number[],
): Required<InvoiceInput>['lines'] {
  if (lines && gstRate !== undefined) refuse(invalid('gstRate', 'must be left out when lines are given'));
  const given = lines ?? [{ taxableValue: payable, gstRate: gstRate ?? NaN }];
  const whyNone = whyChargesNoGst(dealer);
  const allowed = whyNone ? [0] : gstRates;
  const errors = given.flatMap((line, position) =>
    allowed.includes(line.gstRate)
      ? []
      : {
          path: lines ? `lines.${position}.gstRate` : 'gstRate',
          message: whyNone ? `must be 0, because ${whyNone}` : `must be one of ${gstRates.join(', ')}`,
        },
  );
  return errors.length > 0 ? refuse(invalidFields(errors)) : given;
}

export function recordInvoice(
  state: ClaimState,
  input: InvoiceInput,
  dealer: User,
  tax: TaxSettings,
  context: CommandContext,
): SettlementResult {
  const { claim, workflow } = state;
  const { actor, now, calendar } = context;
  const { invoiceNumber, invoiceDate, irn = null, attachmentId = null, roundOff = 0 } = input;
  const { payableAmount } = claim.budgetTracking;
  const given = linesOf(input, payableAmount, dealer, tax.gstRates);
  refuseIf(
    checkNotFarAhead(invoiceDate, 'invoiceDate', dayOf(now, calendar.timeZone)) ??
      checkNotLongBeforeClaim(invoiceDate, workflow, calendar.timeZone) ??
      whyCannotInvoice(state, actor),
  );
  if (sum(given.map(({ taxableValue }) => taxableValue)) !== payableAmount)
    refuse(invalid('lines', `must add up to the payable amount, ${formatPaise(payableAmount)}`));
  const companyGstin = gstinToBill(input.billToGstin ?? null, claim, dealer, tax.company);

  const gstins = { companyGstin, dealerGstin: dealer.gstin };
  const parties = partiesFor(claim, dealer, companyGstin);
  const lines = given.map(({ taxableValue, gstRate }) => ({
    gstRate,
    ...(whyChargesNoGst(dealer) ? withoutGst(taxableValue) : withGst(taxableValue, gstRate, parties)),
  }));
  const financialYear = financialYearOf(invoiceDate, tax.financialYearStartMonth);
  const invoice = {
    invoiceNumber,
    invoiceDate,
    bookedOn: bookingDayOf(invoiceDate, tax.closedThrough),
    financialYear,
    irn,
    attachmentId,
    lines,
    ...gstins,
    roundOffPaise: roundOff,
    ...totalOfLines(lines, roundOff),
    recordedBy: personOf(actor),
    recordedAt: now,
  };
  const details = {
    invoiceNumber,
    financialYear,
    irn,
    dealerId: claim.dealer.userId,
    dealerGstin: dealer.gstin,
    taxableValuePaise: invoice.taxableValuePaise,
    totalAmountPaise: invoice.totalPaise,
  };
  return {
    claim: { ...claim, invoice },
    events: [newEvent('INVOICE_RECORDED', actor, { details, informIds: partiesOf(state) })],
  };
}

/**
 * Payment is expected `termsDays` after the invoice's date, or on the date of its payment run once that is
 * approved.
 */
export function expectedPaymentDate(claim: Claim, termsDays: number): Day | null {
  const { invoice, payment } = claim;
  if (!invoice || settlementStateOf(claim) === 'SETTLED') return null;
  return isInRun(claim) && payment?.isApproved ? payment.date : addDays(invoice.invoiceDate, termsDays);
}
