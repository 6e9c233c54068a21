import { formatPaise, toPaise, type Paise } from '../../domain/money.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { InvalidValue, validate, type Shape } from '../../platform/shapes/shape.ts';
import { UNREADABLE, UNREADABLE_ADVICE } from '../input/decode.ts';
import type { Cell } from '../sheets/sheet.ts';
import type { Heading } from './headers.ts';
import type { FlagHint } from './table-error.ts';
import { otherCurrencyIn } from './units.ts';
import { paiseFromWritten } from './written-amount.ts';

export interface CellContext {
  header: string;
  /** The size in rupees of the unit that a column of amounts is in. */
  unit: number;
  warn: (message: string) => void;
  hint: FlagHint;
}

/** Gives undefined for a cell that counts as empty. */
export type ReadCell<Value> = (cell: Cell, context: CellContext) => Value | undefined | InvalidValue;

export interface Column<Value> extends Heading {
  read: ReadCell<Value>;
  isUnique?: true;
}

export type Columns<Row> = { [Field in keyof Required<Row>]: Column<Exclude<Row[Field], undefined>> };

/**
 * `names` lists the headers that the column may have, such as `dealer code, dealer id | code`. Those after the bar
 * are vague, and are used only if no header matches a better one.
 */
export function column<Value>(read: ReadCell<Value>, names: string): Column<Value> {
  const [good = [], vague] = names.split(' | ').map((list) => list.split(', '));
  return { read, names: good, vagueNames: vague };
}

export const required = <Value>(given: Column<Value>): Column<Value> => ({ ...given, isRequired: true });
export const key = <Value>(given: Column<Value>): Column<Value> => ({ ...required(given), isUnique: true });

/** Removes what spreadsheets put around a value: ="007", a leading apostrophe before digits, or mailto:. */
const unwrapped = (text: string): string =>
  normalizeSpaces(text.replace(/[\u200b\u200e\u200f\ufeff]/g, ''))
    .replace(/^="(.*)"$/, '$1')
    .replace(/^'(?=[\d+=@-])|^mailto:/i, '');

export const refusedCell = (text: string, why: string): InvalidValue =>
  new InvalidValue(`${JSON.stringify(text.slice(0, 60))} ${why}`);

/** A secret is not quoted in a problem, because problems end up in logs. */
export function asText<Value>(shape: Shape<Value>, { isSecret = false } = {}): ReadCell<Value> {
  // Neighbouring rows often repeat a value, and checking it is the slowest part of reading.
  let last: { given: string; value: Value } | undefined;
  return ({ text, number = 0 }) => {
    if (text === last?.given) return last.value;
    const given = unwrapped(text);
    if (given === '') return undefined;
    if (/^\d(\.\d+)?E\+\d+$/i.test(given) || number >= 1e15)
      return new InvalidValue(
        `${isSecret ? 'the number' : given} has lost digits to a spreadsheet; format the column as text and enter it again`,
      );
    if (given.includes(UNREADABLE)) return new InvalidValue(UNREADABLE_ADVICE);
    const { value, errors } = validate(shape, given);
    if (!errors) return (last = { given: text, value }).value;
    const why = errors.map(({ message }) => message).join('; ');
    return isSecret ? new InvalidValue(why) : refusedCell(given, why);
  };
}

/** For codes and phone numbers. A program that took one for a number may have written 1001.0 or 1,001. */
export function asCode<Value>(shape: Shape<Value>, options?: { isSecret: boolean }): ReadCell<Value> {
  const read = asText(shape, options);
  return (cell, context) => {
    const text =
      cell.number !== undefined && /^[\d,.]+$/.test(cell.text) ? cell.text.replaceAll(',', '') : cell.text;
    return read({ ...cell, text: text.replace(/^(\d+)\.0+$/, '$1') }, context);
  };
}

/** An amount that is merged over several rows is one amount, so it counts in the first only. */
const asAmount: ReadCell<Paise> = ({ text, number, isRounded, isMerged, date }, { header, unit, warn }) => {
  if (isMerged) return undefined;
  // A number's format can make it a percentage or another currency, which its value does not show.
  if (number !== undefined && /[%$€£¥a-z]/i.test(text) && (text.includes('%') || otherCurrencyIn(text)))
    return refusedCell(text, 'is not an amount in rupees');
  if (unit !== 1) warn(`"${header}" was read in units of ${formatPaise(100 * unit)}, as the sheet says.`);
  const exact =
    date === undefined
      ? paiseFromWritten(number === undefined ? unwrapped(text) : String(number), unit)
      : null;
  const rounded =
    isRounded && number !== undefined ? toPaise((Math.round(number * unit * 100) / 100).toFixed(2)) : null;
  if (exact === null && rounded !== null)
    warn(`"${header}" has more than two decimals behind its format, and was rounded to the paisa.`);
  return (
    exact ??
    rounded ??
    refusedCell(text, 'must be rupees from 0 up with at most two decimals, such as 1,25,000.50')
  );
};

export const amountColumn = (names: string): Column<Paise> => ({
  ...column(asAmount, names),
  holds: 'money',
});

/** The ways to write a negative amount: (500), -500, 500- and (-)500. A currency may stand outside the sign. */
const NEGATIVE = /^(?:₹|rs\.?|inr)?\s*(?:(?:\(-\)|[-−–])(.+)|\((.+)\)|(.*\d)\s?-)\s*(?:₹|rs\.?|inr|\/-)?$/i;

const asSignedAmount: ReadCell<Paise> = (cell, context) => {
  const { text, number } = cell;
  if (/[\d\s][cd]r\.?$/i.test(text))
    return refusedCell(
      text,
      'ends in Cr or Dr, which leaves its sign in doubt. Take Cr and Dr out of the whole column, by replacing them or by formatting it as Number. Then give each return a minus, or the type "Credit Note"',
    );
  const written = NEGATIVE.exec(unwrapped(text))?.slice(1).join('');
  const isNegative = number === undefined ? written !== undefined : number < 0;
  const size = asAmount(
    number === undefined ? { ...cell, text: written ?? text } : { ...cell, number: Math.abs(number) },
    context,
  );
  if (size instanceof InvalidValue)
    return refusedCell(text, 'must be rupees with at most two decimals, such as 1,25,000.50, -500 or (500)');
  return isNegative && size ? -size : size;
};

export const signedAmountColumn = (names: string): Column<Paise> => ({
  ...amountColumn(names),
  read: asSignedAmount,
});

/** `meanings` gives each value's words. Letter case, spaces and punctuation do not count. */
export function asOneOf<Value extends string>(
  meanings: Record<Value, RegExp>,
  advice: string,
): ReadCell<Value> {
  const patterns = Object.entries<RegExp>(meanings).map(
    ([value, { source }]) => [value as Value, new RegExp(`^(${source})$`)] as const,
  );
  return ({ text }) => {
    const words = text
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '');
    return patterns.find(([, pattern]) => pattern.test(words))?.[0] ?? refusedCell(text, advice);
  };
}

/** Wraps `read` so that a cell which matches `pattern` is read as empty, with a warning. */
export const emptyIf =
  <Value>(pattern: RegExp, read: ReadCell<Value>): ReadCell<Value> =>
  (cell, context) => {
    if (!pattern.test(cell.text)) return read(cell, context);
    context.warn(`"${context.header}" says "${cell.text}", which was read as empty.`);
    return undefined;
  };
