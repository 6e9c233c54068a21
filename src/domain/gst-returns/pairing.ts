// Finds the filed invoice that belongs to each booked one. All of them are of one business, which is to say one PAN.
import { appendTo } from '../lists.ts';
import type { StandingInvoice } from './amendments.ts';
import { differencesBetween, type InvoiceFacts } from './differences.ts';
import { gstYearOf, identityOf } from './gst-return.ts';
import { spellingsOfNumber } from './invoice-numbers.ts';

type Invoice = InvoiceFacts & Partial<Pick<StandingInvoice, 'earlier'>>;

/** Two invoices can be paired if they have a key in common. */
interface Pass {
  keysOf: (invoice: Invoice) => string[];
  mustAgree?: true;
}

const exact = (invoice: Invoice): string[] => [invoice.billToGstin + identityOf(invoice.gstin, invoice)];

const loose = (invoice: Invoice): string[] =>
  [invoice, ...(invoice.earlier ?? [])]
    .flatMap(spellingsOfNumber)
    .map((spelling) => `${gstYearOf(invoice.invoiceDate)} ${spelling}`);

/** The surest pairs are made first, so that a likeness never takes an invoice from its real counterpart. */
const PASSES: Pass[] = [
  { keysOf: exact },
  { keysOf: loose, mustAgree: true },
  { keysOf: (invoice) => loose(invoice).map((key) => invoice.gstin + key) },
  // Each GSTIN has its own series, so under another GSTIN the same number says too little by itself.
  { keysOf: (invoice) => loose(invoice).map((key) => `${invoice.taxableValuePaise} ${key}`) },
];

/** No invoice is in two pairs. */
export function pairUp<Booked extends InvoiceFacts>(
  allBooked: Booked[],
  allFiled: StandingInvoice[],
): Map<Booked, StandingInvoice> {
  const pairs = new Map<Booked, StandingInvoice>();
  const unpaired = new Set(allFiled);
  for (const { keysOf, mustAgree } of PASSES) {
    const byKey = new Map<string, StandingInvoice[]>();
    for (const filed of unpaired) for (const key of keysOf(filed)) appendTo(byKey, key, filed);
    for (const booked of unpaired.size === 0 ? [] : allBooked.filter((each) => !pairs.has(each))) {
      const found = keysOf(booked)
        .flatMap((key) => byKey.get(key) ?? [])
        .find(
          (filed) => unpaired.has(filed) && (!mustAgree || differencesBetween(booked, filed).length === 0),
        );
      if (!found) continue;
      pairs.set(booked, found);
      unpaired.delete(found);
    }
  }
  return pairs;
}
