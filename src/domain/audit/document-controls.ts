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
  // An entry from before format 3 does not say enough to identify its document.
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
  PAYMENT_FAILED: [['being paid', 'paid'], 'owed'],
  CREDIT_NOTE_RECORDED: [['owed'], 'credited'],
  CREDIT_NOTE_OF_RUN: [['being paid'], 'credited'],
  CREDIT_NOTE_VOIDED: [['credited'], 'owed'],
};

/** An invoice is paid once. So each event must follow from the stage that the one before it left. */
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

/** Checks the fifth control: no document stands on two of these requests, which are given by their numbers. */
export function auditDocuments(trails: Map<string, Entry[]>): (Violation & { requestNumber: string })[] {
  const violations: (Violation & { requestNumber: string })[] = [];
  const seen = new Map<string, { requestNumber: string; use: string }>();
  for (const [requestNumber, trail] of trails) {
    violations.push(...outOfTurn(trail).map((violation) => ({ ...violation, requestNumber })));
    /** Two requests may have one document only if both put it to the same use. */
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
