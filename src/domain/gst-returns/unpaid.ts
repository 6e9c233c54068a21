// The credit for an invoice's GST must be given back, with interest, if the invoice is unpaid 180 days after its date.
import { addDays, type Day } from '../calendar/days.ts';
import type { Claim } from '../claims/claim.ts';
import type { Invoice } from '../settlement/documents.ts';

const DAYS_TO_PAY = 180;

/** This leaves time for one more monthly payment run. */
export const USUAL_NOTICE_DAYS = 30;
export const LONGEST_NOTICE_DAYS = DAYS_TO_PAY;

export interface UnpaidInvoice extends Pick<Claim, 'dealer' | 'payment'> {
  requestId: string;
  requestNumber: string;
  invoice: Invoice;
}

export const lastDayToPay = ({ invoiceDate }: Invoice): Day => addDays(invoiceDate, DAYS_TO_PAY);

/** Gives the latest date that an invoice can have if its last day is at most so many days away. */
export const latestDateDue = (today: Day, withinDays: number): Day =>
  addDays(today, withinDays - DAYS_TO_PAY);
