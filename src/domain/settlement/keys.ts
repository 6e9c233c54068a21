import type { Claim } from '../claims/claim.ts';
import { conflict, type Refusal } from '../refusal.ts';
import { foldCase } from '../text.ts';

// An invoice or credit note must not be used twice. Whatever identifies it in law, such as its GSTIN, financial
// year and number, is made into a key. A claim holds that key until the document is voided.

export interface DocumentKey {
  /** Its first word names its rule in `KEY_RULES`. */
  key: string;
  /** Several claims may hold the same key if its rule's `mayShare` accepts their scopes. */
  scope: string | null;
}

export interface KeyHolder extends Pick<DocumentKey, 'scope'> {
  requestId: string;
  requestNumber: string;
  /** True if the document was recorded before keys were enforced. It may then clash with another as old. */
  predatesRule?: boolean;
}

interface KeyRule {
  mayShare: (scope: string | null, otherScope: string | null) => boolean;
  refusal: Refusal;
}

const KEY_RULES = {
  invoice: {
    mayShare: () => false,
    refusal: conflict(
      'DUPLICATE_INVOICE',
      'An invoice with this GSTIN and number is already recorded in this financial year.',
    ),
  },
  // This key catches a repeated number even if the dealer had no GSTIN on one of the two invoices. The number may
  // be repeated only under two different GSTINs, because each GSTIN has its own series of numbers.
  dealerInvoice: {
    mayShare: (gstin, otherGstin) => gstin !== null && otherGstin !== null && gstin !== otherGstin,
    refusal: conflict(
      'DUPLICATE_INVOICE',
      'This dealer has already used this invoice number in this financial year.',
    ),
  },
  irn: {
    mayShare: () => false,
    refusal: conflict('DUPLICATE_INVOICE', 'An invoice with this IRN is already recorded.'),
  },
  // One note can settle several claims, if it is the same note: for the same dealer, of the same date and kind.
  creditNote: {
    mayShare: (scope, otherScope) => scope === otherScope,
    refusal: conflict(
      'DUPLICATE_CREDIT_NOTE',
      'This credit note number is already used in this financial year, for another dealer, date or kind.',
    ),
  },
} satisfies Record<string, KeyRule>;

type KeyKind = keyof typeof KEY_RULES;

const keyOf = (kind: KeyKind, parts: string[], scope: string | null = null): DocumentKey => ({
  key: [kind, ...parts.map(foldCase)].join(' '),
  scope,
});

export function documentKeysOf({
  dealer,
  invoice,
  creditNote,
}: Pick<Claim, 'dealer' | 'invoice' | 'creditNote'>): DocumentKey[] {
  const keys: DocumentKey[] = [];
  if (invoice) {
    const { dealerGstin, financialYear, invoiceNumber, irn } = invoice;
    keys.push(keyOf('dealerInvoice', [dealer.userId, financialYear, invoiceNumber], dealerGstin));
    if (dealerGstin) keys.push(keyOf('invoice', [dealerGstin, financialYear, invoiceNumber]));
    if (irn) keys.push(keyOf('irn', [irn]));
  }
  if (creditNote) {
    const { financialYear = '', creditNoteNumber, date, kind } = creditNote;
    keys.push(keyOf('creditNote', [financialYear, creditNoteNumber], `${dealer.userId} ${date} ${kind}`));
  }
  return keys;
}

const ruleOf = (key: string): KeyRule => KEY_RULES[key.slice(0, key.indexOf(' ')) as KeyKind];

export const clashesWith = ({ key, scope }: DocumentKey, holder: KeyHolder): boolean =>
  !ruleOf(key).mayShare(scope, holder.scope);

export const whyCannotTakeKey = (wanted: DocumentKey, holders: KeyHolder[]): Refusal | null =>
  holders.some((holder) => clashesWith(wanted, holder)) ? ruleOf(wanted.key).refusal : null;

export function keyChangesOf(before: Claim, after: Claim): Record<'taken' | 'freed', DocumentKey[]> {
  const without = (keys: DocumentKey[], others: DocumentKey[]): DocumentKey[] =>
    keys.filter(({ key }) => !others.some((other) => other.key === key));
  const held = documentKeysOf(before);
  const wanted = documentKeysOf(after);
  return { taken: without(wanted, held), freed: without(held, wanted) };
}
