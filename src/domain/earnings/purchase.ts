import { isInReach, type Reach } from '../access/reach.ts';
import type { AllocationParent } from '../budgets/allocations.ts';
import { regionError } from '../budgets/tree.ts';
import { formatDay, type Day } from '../calendar/days.ts';
import { groupBy } from '../lists.ts';
import { formatPaise, type Paise } from '../money.ts';
import { isDealer, type Person, type User } from '../people/user.ts';
import { teamFor, type Programme } from '../programmes/programme.ts';
import type { FieldError } from '../refusal.ts';
import { foldCase } from '../text.ts';
import { firstFew } from '../warnings.ts';

/** What a dealer bought from the company. A purchase return has a negative amount. */
export interface Purchase {
  programmeCode: string;
  dealerId: string;
  reference: string;
  date: Day;
  amountPaise: Paise;
  recordedAt: Date;
  recordedBy: Person | null;
  /** A voided purchase earns nothing, and its reference is free again. */
  voided: { at: Date; by: Person | null; reason: string | null } | null;
}

export interface GivenPurchase {
  dealerCode: string;
  reference: string;
  date: Day;
  amount: Paise;
  /** Names the entry in an error, such as `purchases.3` or `row 5`. */
  path: string;
}

export type PurchaseAction = 'RECORD' | 'VOID';

/** A purchase is known by its programme, its dealer and its reference, in any letter case. */
export const purchaseKey = (programmeCode: string, dealerId: string, reference: string): string =>
  JSON.stringify([programmeCode, dealerId, foldCase(reference)]);

/** Something to know about an entry that was not refused. */
export interface Note {
  reference: string;
  message: string;
}

export interface Sorted {
  /** The entries that change something. */
  accepted: GivenPurchase[];
  errors: FieldError[];
  notes: Note[];
}

export const warningsOfNotes = (notes: Note[]): string[] =>
  [...groupBy(notes, ({ message }) => message)].map(
    ([message, same]) => `${firstFew(same.map(({ reference }) => reference))}: ${message}`,
  );

function otherAmount({ path, reference, amount }: GivenPurchase, known: Paise, where: string): FieldError {
  const advice =
    amount < 0 && known > 0
      ? 'A purchase return needs a reference of its own'
      : 'One reference has one amount, so add up the lines of an invoice, or void what is wrong';
  return {
    path: `${path}.amount`,
    message: `is ${formatPaise(amount)}, but ${reference} has ${formatPaise(known)} ${where}. ${advice}`,
  };
}

/** Keeps the first of the entries that name one purchase. */
export function withoutRepeats(entries: GivenPurchase[]): Sorted {
  const sorted: Sorted = { accepted: [], errors: [], notes: [] };
  for (const own of groupBy(entries, ({ dealerCode }) => dealerCode).values()) {
    const firsts = new Map<string, GivenPurchase>();
    for (const entry of own) {
      const { reference, amount } = entry;
      const first = firsts.get(foldCase(reference));
      if (!first) {
        firsts.set(foldCase(reference), entry);
        sorted.accepted.push(entry);
      } else if (first.amount !== amount)
        sorted.errors.push(otherAmount(entry, first.amount, `in ${first.path}`));
      else sorted.notes.push({ reference, message: 'This is listed more than once, and counts once.' });
    }
  }
  return sorted;
}

/** A programme that has tiers, with the budget that its dealers earn from. */
export interface EarningProgramme {
  programme: Programme;
  parent: AllocationParent;
}

/** What is stored about the entries that are checked. */
export interface PurchaseFacts extends EarningProgramme {
  dealersByCode: Map<string, User>;
  /** Those of these dealers that have earnings in the programme. */
  earnerIds: Set<string>;
  purchasesByKey: Map<string, Pick<Purchase, 'date' | 'amountPaise'>>;
  /** The regions of whoever sends the entries. */
  reach: Reach;
  today: Day;
}

function newPurchaseErrors(entry: GivenPurchase, dealer: User, facts: PurchaseFacts): FieldError[] {
  const { path, date, amount, dealerCode } = entry;
  const { programme, parent } = facts;
  const { programmeCode, from, to } = programme;
  const errors: FieldError[] = [];
  const outside = teamFor(programme, dealer.region)
    ? regionError([...parent.ancestors, parent.budget], dealer)
    : `${dealerCode} is in no region that ${programmeCode} is for`;
  // A dealer that has moved to another region can still return what it bought before.
  if (outside !== null && !(amount < 0 && facts.earnerIds.has(dealer.userId)))
    errors.push({ path: `${path}.dealerCode`, message: outside });
  if (date < from || date > to)
    errors.push({
      path: `${path}.date`,
      message: `${formatDay(date)} is outside the programme, which runs from ${formatDay(from)} to ${formatDay(to)}`,
    });
  return errors;
}

/** Tells the entries that change something from those that were sent before, and from those that are wrong. */
export function sortPurchases(
  entries: GivenPurchase[],
  action: PurchaseAction,
  facts: PurchaseFacts,
): Sorted {
  const sorted: Sorted = { accepted: [], errors: [], notes: [] };
  for (const entry of entries) {
    const { path, dealerCode, reference, date, amount } = entry;
    const note = (message: string): number => sorted.notes.push({ reference, message });
    const dealer = facts.dealersByCode.get(dealerCode);
    if (
      !dealer ||
      !isDealer(dealer) ||
      !(isInReach(facts.reach, dealer.region) || facts.earnerIds.has(dealer.userId))
    ) {
      sorted.errors.push({ path: `${path}.dealerCode`, message: `${dealerCode} is not a known dealer` });
      continue;
    }
    const known = facts.purchasesByKey.get(
      purchaseKey(facts.programme.programmeCode, dealer.userId, reference),
    );
    if (known && known.amountPaise !== amount)
      sorted.errors.push(otherAmount(entry, known.amountPaise, 'on record'));
    else if (action === 'VOID') {
      if (known) sorted.accepted.push(entry);
      else note('This is not on record, or was voided before.');
    } else if (known) {
      if (known.date !== date) note('This is on record with another date, which stays.');
    } else {
      const errors = newPurchaseErrors(entry, dealer, facts);
      sorted.errors.push(...errors);
      if (errors.length === 0) sorted.accepted.push(entry);
      if (date > facts.today) note('This is dated after today, and earns at once all the same.');
    }
  }
  return sorted;
}
