import { sum, type Paise } from '../money.ts';
import { amountsIn, type PrintedAmount } from './amounts.ts';
import { textOfLine, type BillLine } from './text.ts';

/** `whole` is a line such as "GST" or "Total tax", which does not say whose share it is. */
type TaxKind = 'central' | 'state' | 'integrated' | 'cess' | 'whole';

export interface TaxLine {
  kind: TaxKind;
  paise: Paise;
  percent: number | null;
  /** Which line of the bill it is on. */
  position: number;
}

const TAX_NAME =
  /(?<![a-z])(?:(?:[csi]|ut)\.? ?g\.?s\.?t|(?:central|state|integrated) (?:gst|tax)|(?:gst )?(?:comp\w*\.? )?cess|g\.?s\.?t|tax(?:es)?)(?![a-z])/g;
/** These words after a tax's name lead to a number that is no amount, as in "Tax Invoice 41". */
const NOT_AN_AMOUNT = /^\W*(inv|bill|receipt|no\b|num|reg|id\b|#|\w{15}\b)/;
export const PERCENT = /(\d+(?:\.\d+)?) ?%/;

function kindOf(name: string): TaxKind {
  if (name.endsWith('cess')) return 'cess';
  if (name.startsWith('c')) return 'central';
  if (/^[su]/.test(name)) return 'state';
  return name.startsWith('i') ? 'integrated' : 'whole';
}

/** Gives the words of a line that stand between two places in its text. */
function partOf(line: BillLine, start: number, end: number): BillLine {
  let at = 0;
  return line.flatMap(({ text, confidence }) => {
    const kept = text.slice(Math.max(0, start - at), Math.max(0, end - at));
    at += text.length + 1;
    return kept ? [{ text: kept, confidence }] : [];
  });
}

/** Finds each tax that a bill names with an amount. One line may name several. */
export function taxLinesIn(
  lines: BillLine[],
  total: Paise,
  valueOf: (amount: PrintedAmount) => Paise,
): TaxLine[] {
  return lines.flatMap((line, position) => {
    const text = textOfLine(line).toLowerCase();
    const names = [...text.matchAll(TAX_NAME)];
    const endsInTotal = /total.*\b(incl?|inclusive|including|with)\b/.test(text);
    return names.flatMap(({ 0: name, index }, order): TaxLine[] => {
      const part = partOf(line, index + name.length, names[order + 1]?.index ?? text.length);
      const after = textOfLine(part).toLowerCase();
      // A larger amount beside a tax is what it is charged on, or a total that is said to include it.
      const paise = amountsIn(part)
        .slice(0, endsInTotal && order === names.length - 1 ? -1 : undefined)
        .map(valueOf)
        .findLast((each) => each < total / 2);
      if (paise === undefined || NOT_AN_AMOUNT.test(after)) return [];
      const rate = (PERCENT.exec(after) ?? PERCENT.exec(text))?.[1];
      const percent = rate ? Number(rate) : null;
      // No tax is more than its rate of the total. "Tent, GST 18%, 300.00" is an item and its price.
      if (percent !== null && paise > (total * percent) / 100) return [];
      return [{ kind: kindOf(name), paise, percent, position }];
    });
  });
}

export const taxOf = (taxes: TaxLine[]): Paise => sum(taxes.map(({ paise }) => paise));

export const ofKinds = (taxes: TaxLine[], ...kinds: TaxKind[]): TaxLine[] =>
  taxes.filter(({ kind }) => kinds.includes(kind));

/** Splits the taxes into groups of neighbouring lines, because many bills print them again in a summary. */
export function blocksOf(taxes: TaxLine[]): TaxLine[][] {
  const blocks: TaxLine[][] = [];
  for (const [at, tax] of taxes.entries()) {
    const isNeighbour = tax.position - (taxes[at - 1]?.position ?? -Infinity) <= 1;
    if (isNeighbour) blocks.at(-1)?.push(tax);
    else blocks.push([tax]);
  }
  return blocks;
}

/**
 * Gives each set of these lines that could be all of a bill's tax, with nothing counted twice. CGST and SGST are
 * always equal, so a set in which they differ has lost a line or a digit.
 */
export function possibleTaxes(taxes: TaxLine[]): TaxLine[][] {
  const shares = ofKinds(taxes, 'central', 'state', 'integrated');
  const [wholes, cess] = [ofKinds(taxes, 'whole'), ofKinds(taxes, 'cess')];
  const isBalanced =
    Math.abs(taxOf(ofKinds(taxes, 'central')) - taxOf(ofKinds(taxes, 'state'))) <= shares.length;
  return [
    ...(isBalanced ? [[...shares, ...cess]] : []),
    [...wholes, ...cess],
    ...wholes.flatMap((whole) => [[whole, ...cess], [whole]]),
  ].filter((set) => taxOf(set) > taxOf(ofKinds(set, 'cess')));
}
