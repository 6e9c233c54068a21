import type { Entry, Violation } from './evidence.ts';

interface DocumentDetails {
  invoiceNumber?: string;
  creditNoteNumber?: string;
  financialYear?: string;
  dealerId?: string;
  dealerGstin?: string | null;
  irn?: string | null;
  date?: string;
}

/** Gives the entry that recorded a document, unless the document has been voided since. */
function standing(trail: Entry[], document: 'INVOICE' | 'CREDIT_NOTE'): Entry[] {
  const last = trail.findLast(({ type }) => type === `${document}_RECORDED` || type === `${document}_VOIDED`);
  // An entry written before data format 3 lacks the financial year, so its document cannot be compared with others.
  return last?.type === `${document}_RECORDED` && 'financialYear' in last.details ? [last] : [];
}

/** For each event of settlement: the stages in which it may happen, and the stage that it leads to. */
const STAGES: Partial<Record<string, [from: string[], to: string]>> = {
  INVOICE_RECORDED: [['unbilled'], 'owed'],
  INVOICE_VOIDED: [['owed'], 'unbilled'],
  PAYMENT_PREPARED: [['owed'], 'in a draft'],
  PAYMENT_CANCELLED: [['in a draft'], 'owed'],
  PAYMENT_APPROVED: [['in a draft'], 'being paid'],
  PAYMENT_PAID: [['being paid'], 'paid'],
  PAYMENT_CORRECTED: [['paid'], 'paid'],
  PAYMENT_FAILED: [['being paid', 'paid'], 'owed'],
  CREDIT_NOTE_RECORDED: [['owed'], 'credited'],
  CREDIT_NOTE_OF_RUN: [['being paid'], 'credited'],
  CREDIT_NOTE_VOIDED: [['credited'], 'owed'],
};

/**
 * Finds the settlement events that are not allowed at the stage which the claim had reached, such as a second
 * payment of one invoice.
 */
function outOfTurn(trail: Entry[]): Violation[] {
  let stage = 'unbilled';
  return trail.flatMap(({ type, details, sequence }) => {
    const [from, to] = STAGES[
      type === 'CREDIT_NOTE_RECORDED' && 'paymentId' in details ? 'CREDIT_NOTE_OF_RUN' : type
    ] ?? [[stage], stage];
    const violations: Violation[] = from.includes(stage)
      ? []
      : [{ control: 5, sequence, message: `${type} came while it was ${stage}` }];
    stage = to;
    return violations;
  });
}

/**
 * Checks control 5 of docs/controls.md: no invoice or credit note is used twice. `trails` holds each request's
 * trail under its request number.
 */
export function auditDocuments(trails: Map<string, Entry[]>): (Violation & { requestNumber: string })[] {
  const violations: (Violation & { requestNumber: string })[] = [];
  const seen = new Map<string, { requestNumber: string; use: string }>();
  for (const [requestNumber, trail] of trails) {
    violations.push(...outOfTurn(trail).map((violation) => ({ ...violation, requestNumber })));
    /**
     * Reports a document that was already seen with another `use`. An invoice's use is its request, so it is never
     * shared. A credit note's use is its dealer and date, so one note may settle several claims.
     */
    const note = (what: string, identity: unknown[], { sequence }: Entry, use = requestNumber): void => {
      const key = JSON.stringify([what, ...identity]).toUpperCase();
      const other = seen.get(key) ?? { requestNumber, use };
      seen.set(key, other);
      if (other.use !== use)
        violations.push({
          requestNumber,
          control: 5,
          sequence,
          message: `its ${what} is also on ${other.requestNumber}`,
        });
    };
    for (const entry of standing(trail, 'INVOICE')) {
      const { dealerGstin, dealerId, financialYear, invoiceNumber, irn } = entry.details as DocumentDetails;
      note('invoice number', [dealerGstin ?? dealerId, financialYear, invoiceNumber], entry);
      if (irn) note('IRN', [irn], entry);
    }
    for (const entry of standing(trail, 'CREDIT_NOTE')) {
      const { financialYear, creditNoteNumber, dealerId, date } = entry.details as DocumentDetails;
      note('credit note number', [financialYear, creditNoteNumber], entry, JSON.stringify([dealerId, date]));
    }
  }
  return violations;
}
