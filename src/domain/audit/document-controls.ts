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

/** Checks the fifth control: no document stands on two of these requests, which are given by their numbers. */
export function auditDocuments(trails: Map<string, Entry[]>): (Violation & { requestNumber: string })[] {
  const violations: (Violation & { requestNumber: string })[] = [];
  const seen = new Map<string, { requestNumber: string; use: string }>();
  for (const [requestNumber, trail] of trails) {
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
