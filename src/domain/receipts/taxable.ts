import { unique } from '../lists.ts';
import { shareOf, sum, type Paise } from '../money.ts';
import { withoutRupeeSign, type PrintedAmount } from './amounts.ts';
import { rowsOf, type Row } from './rows.ts';
import { blocksOf, ofKinds, PERCENT, possibleTaxes, taxLinesIn, taxOf, type TaxLine } from './tax-lines.ts';
import { isOwnText, textOfLine, type BillLine } from './text.ts';

// The taxable value is the total less its GST and cess. It goes into a field that is without GST, so giving none is
// better than giving one that still holds some of the tax.

const GST_PERCENTS = [3, 5, 12, 18, 28, 40];

/** Any hint counts, also one that OCR has garbled, because a bill without one is taken to have no GST. */
const HINT_OF_GST = /[g6][s5$]t|\bg\.s\.t|\btax|\b(hsn|sac|cess)\b|\b\d\d[a-z]{5}\w{8}\b/i;

const asPrinted = ({ paise }: PrintedAmount): Paise => paise;

/** Taxes and totals are rounded, so a tax may be a hundredth off its rate, but never more than a rupee. */
const isAbout = (tax: Paise, expected: number): boolean =>
  Math.abs(tax - expected) <= Math.max(2, Math.min(100, tax / 100));

const fitsAnyRate = (value: Paise, tax: Paise): boolean =>
  tax > 0 && GST_PERCENTS.some((percent) => isAbout(tax, (value * percent) / 100));

/** True if these taxes are due on `value`, at the rates that they state or else at a rate of GST. */
function fitsRates(value: Paise, taxes: TaxLine[]): boolean {
  // SGST and cess are charged on the same goods as the other taxes, so they add nothing to what was taxed.
  const charged = ofKinds(taxes, 'central', 'integrated', 'whole').filter(({ paise }) => paise > 0);
  if (charged.some(({ percent }) => !percent))
    return fitsAnyRate(value, taxOf(taxes) - taxOf(ofKinds(taxes, 'cess')));
  const taxed = sum(charged.map(({ paise, percent }) => (100 * paise) / (percent ?? NaN)));
  return isAbout(taxOf(charged), (taxOf(charged) * value) / taxed);
}

/** Gives the figures that could be the value before tax: each printed amount, and the sum of the items. */
function valuesIn(rows: Row[], valueOf: (amount: PrintedAmount) => Paise): Paise[] {
  const firstTax = rows.findIndex(({ role, amount }) => role === 'tax' && amount.hasDecimals);
  const items = rows
    .slice(0, Math.max(0, firstTax))
    .filter(({ role, amount }) => (role === 'item' || role === 'discount') && amount.hasDecimals);
  return [
    ...rows.flatMap(({ all }) => all.map(valueOf)),
    sum(items.map(({ role, amount }) => (role === 'discount' ? -1 : 1) * valueOf(amount))),
  ];
}

/** Gives the figure that comes to the total with this tax. A total in whole rupees may have been rounded. */
function valueReaching(total: Paise, tax: Paise, values: Paise[]): Paise | undefined {
  const gapOf = (value: Paise): Paise => Math.abs(value + tax - total);
  return values
    .filter((value) => value < total && gapOf(value) <= (total % 100 === 0 ? 99 : 4))
    .sort((one, other) => gapOf(one) - gapOf(other))[0];
}

function fromTaxLines(lines: BillLine[], total: Paise, valueOf: (amount: PrintedAmount) => Paise): Paise[] {
  const values = valuesIn(rowsOf(lines), valueOf);
  const taxes = taxLinesIn(lines, total, valueOf);
  return [taxes, ...blocksOf(taxes)].flatMap(possibleTaxes).flatMap((set) => {
    const rest = total - taxOf(set);
    return valueReaching(total, taxOf(set), values) ?? (fitsRates(rest, set) ? rest : []);
  });
}

/** A table names its taxes only in its heading. A row of it holds a value, and then its tax, whole or in halves. */
function fromColumns(lines: BillLine[], total: Paise): Paise[] {
  const splits = rowsOf(lines).flatMap(({ role, all }) => {
    const figures = all.filter(({ hasDecimals }) => hasDecimals).map(asPrinted);
    const ofRow = figures.flatMap((value, at) =>
      figures.slice(at + 1).flatMap((tax, step, later) => {
        const isHalf = later.includes(tax, step + 1);
        // The sums of a table with several rates fit none of them.
        const isSum = role !== 'item' && isHalf && tax > 0 && tax < value / 4;
        const whole = isHalf ? 2 * tax : tax;
        return isSum || fitsAnyRate(value, whole) ? [{ value, tax: whole }] : [];
      }),
    );
    return ofRow.slice(0, 1);
  });
  const together = { value: sum(splits.map(({ value }) => value)), tax: sum(splits.map(({ tax }) => tax)) };
  return [...splits, together].flatMap(({ value, tax }) => valueReaching(total, tax, [value]) ?? []);
}

/**
 * Gives the total less a tax that the bill confirms: what is left is printed too, is the sum of the items, or fits
 * the rates. If a part of the tax passes that test as well as the whole, the smallest value is the one without any.
 */
export function confirmedTaxableOf(transcripts: BillLine[][], total: Paise): Paise | null {
  const values = transcripts.flatMap((lines) => {
    const attempts = [
      fromTaxLines(lines, total, asPrinted),
      fromColumns(lines, total),
      fromTaxLines(lines, total, withoutRupeeSign),
    ];
    return attempts.find((found) => found.length > 0) ?? [];
  });
  return values.length > 0 ? Math.min(...values) : null;
}

/** A PDF's own text has no misread digits, so its tax needs no confirming if the bill states it in only one way. */
function lessStatedTax(lines: BillLine[], total: Paise): Paise | null {
  const stated = blocksOf(taxLinesIn(lines, total, asPrinted))
    .flatMap(possibleTaxes)
    // A plain GST that does not fit its own rate may be the price of an item.
    .filter((set) => ofKinds(set, 'whole').every(({ percent }) => percent === null));
  const [tax, other] = unique(stated.map(taxOf));
  return tax !== undefined && other === undefined && tax < total / 2 ? total - tax : null;
}

/** Works the tax out of a total that is "inclusive of 18% GST", if the bill says nothing else about its tax. */
function lessIncludedRate(lines: BillLine[], total: Paise): Paise | null {
  const [text = '', another] = lines
    .map(textOfLine)
    .filter((each) => /gst|tax/i.test(each) && /%/.test(each));
  const percent = Number(PERCENT.exec(text)?.[1]);
  const isIncluded = /\binc(l|\b)/i.test(text) && !/[cs]gst|cess|%.*%/i.test(text);
  const isAlone = another === undefined && taxLinesIn(lines, total, asPrinted).length === 0;
  return isIncluded && isAlone && GST_PERCENTS.includes(percent) ? shareOf(total, 100, 100 + percent) : null;
}

/** True if the bill prints its GST as nothing, and repeats its total as the value before tax. */
function isZeroRated(lines: BillLine[], total: Paise): boolean {
  const taxes = taxLinesIn(lines, total, asPrinted);
  const hasRate = lines.some((line) => /[1-9]\d*(\.\d+)? ?%/.test(textOfLine(line)));
  const isRepeated = rowsOf(lines).some(({ role, amount }) => role === 'subtotal' && amount.paise === total);
  return taxes.length > 0 && taxOf(taxes) === 0 && !hasRate && isRepeated;
}

/** Gives the bill's value without GST. It is null if the bill may hold GST that cannot be worked out. */
export function taxableOf(transcripts: BillLine[][], total: Paise): Paise | null {
  const [first = []] = transcripts;
  if (!transcripts.flat().some((line) => HINT_OF_GST.test(textOfLine(line)))) return total;
  return (
    confirmedTaxableOf(transcripts, total) ??
    (isOwnText(first) ? lessStatedTax(first, total) : null) ??
    lessIncludedRate(first, total) ??
    (transcripts.every((lines) => isZeroRated(lines, total)) ? total : null)
  );
}
