// A column that is left out can be the one that was meant. This judges each such column by its header and its cells,
// before any row is used. It refuses the file where a wrong guess could cost money, and warns of the rest.
import type { Cell, Sheet } from '../sheets/sheet.ts';
import type { HeaderRow } from './header-row.ts';
import { headerFitter, mentions, type Heading, type Headings } from './headers.ts';
import { saysPercent, saysRupees } from './units.ts';
import { fieldInWords, lettersOf, saysAnyOf, saysBeforeTax, wordsOf } from './words.ts';
import { paiseFromWritten } from './written-amount.ts';

export interface Doubt {
  /** If true, the file is not read until its user has said what the column is. */
  refuses: boolean;
  message: string;
  /** The choice that would settle it, as `Their Header=field`. */
  choice: string;
  /** True if rows say that they should not count. Its user must look at those, and not just confirm the columns. */
  isAboutRows?: true;
}

/** What the cells of an unused column are like. */
interface Contents {
  filled: number;
  figures: number;
  /** How many are written as only money is, with a rupee sign, grouped digits or two decimals. */
  amounts: number;
  statuses: number;
  /** The first status that would stop a row, unless the row's own status stops it too. */
  badStatus?: string;
  /** The fields whose amount it differs from in some row. */
  differsFrom: Set<string>;
}

const BAD_STATUS =
  /^(reject|cancel|fail|return|revers|bounce|declin|denied|void|unpaid|unsuccess|not(paid|approved)|(on)?hold|held|pending|stopped)/;
/** What banks give as the reason for a return. */
const BANK_FAULT =
  /(account|ac)(is)?(closed|frozen|blocked|dormant|inactive)|nosuchaccount|invalid(ifsc|account|beneficiary)|insufficient(funds|balance)/;
const NO_FAULT = /^(0*|na|nil|null|none|no(error|ne)?s?|ok)$/;
const GOOD_STATUS =
  /^(paid|settled|approved|passed|sanctioned|success|processed|complete|executed|credited|yes$|y$)/;

const REVISED = 'revised new final updated corrected amended additional extra topup latest';
const saysRevised = saysAnyOf(REVISED);
const saysMoney =
  saysAnyOf(`amount value budget allocation cost spend spent expense expenditure sanctioned passed claimed
  paid payable payment debit credit total net limit gst tds`);
const saysOtherThanMoney = saysAnyOf(
  'number id code reference date count quantity qty days year month gstin rate account',
);
const saysStatus = saysAnyOf('status result stage active inactive');
const saysFault = saysAnyOf('return returned reject rejection failure failed error');
const saysTax = saysAnyOf('gst cgst sgst igst utgst tax');
const maySayWithTax = saysAnyOf('total gross incl invoice bill net');

const isBadStatus = (letters: string): boolean => BAD_STATUS.test(letters) || BANK_FAULT.test(letters);

/** Under a header such as "Return Reason", whatever does not say that all is well counts as a fault. */
const mayBeFault = (letters: string): boolean => !NO_FAULT.test(letters) && !GOOD_STATUS.test(letters);

/** True if a cell under this header says that something went wrong. */
export function saysFailure(header: string, text: string): boolean {
  const letters = lettersOf(text.slice(0, 80));
  return isBadStatus(letters) || (saysFault(header) && mayBeFault(letters));
}

/** These words show that an amount is another than any that a file is read for, unless the field's own names have them. */
const ASIDE =
  `tax gst cgst sgst igst utgst tds cess charges fee fees commission balance variance difference saving savings last
  previous prior old ly py target sales purchase purchases turnover outstanding remaining unused unspent available`.split(
    /\s+/,
  );

const amountIn = (cell: Cell | undefined): number | null =>
  cell && cell.date === undefined
    ? paiseFromWritten(cell.number === undefined ? cell.text : Math.abs(cell.number).toFixed(2))
    : null;

async function contentsOf(
  sheet: Sheet,
  header: HeaderRow,
  { fields }: Headings,
  unused: number[],
): Promise<Map<number, Contents>> {
  const holding = (kind: Heading['holds']): [string, number][] =>
    [...header.columns].filter(([field]) => fields[field]?.holds === kind);
  const [moneyColumns, statusColumns] = [holding('money'), holding('status')];
  const faultColumns = unused.filter((column) => saysFault(header.texts.get(column) ?? ''));
  const all = new Map<number, Contents>(
    unused.map((column) => [
      column,
      { filled: 0, figures: 0, amounts: 0, statuses: 0, differsFrom: new Set() },
    ]),
  );
  for await (const { row, cells } of sheet.rows())
    for (const [column, contents] of row > header.row ? all : []) {
      const cell = cells.get(column);
      if (!cell || cell.text === header.texts.get(column) || !/[\p{L}\p{N}]/u.test(cell.text)) continue;
      const [amount, letters] = [amountIn(cell), lettersOf(cell.text.slice(0, 80))];
      const isBad = isBadStatus(letters);
      const mayBeBad = faultColumns.includes(column) && mayBeFault(letters);
      contents.filled++;
      if (amount !== null) contents.figures++;
      if (amount !== null && /₹|rs|inr|\d,\d|\.\d\d$/i.test(cell.text)) contents.amounts++;
      for (const [field, used] of amount === null ? [] : moneyColumns)
        if (amountIn(cells.get(used)) !== amount) contents.differsFrom.add(field);
      if (isBad || GOOD_STATUS.test(letters)) contents.statuses++;
      if (
        (isBad || mayBeBad) &&
        statusColumns.every(
          ([, used]) => !cells.has(used) || GOOD_STATUS.test(lettersOf(cells.get(used)?.text ?? '')),
        )
      )
        contents.badStatus ??= `"${cell.text.slice(0, 40)}" in row ${row}`;
    }
  return all;
}

interface Setting {
  headings: Headings;
  /** The header of each field that has a column. */
  headers: Partial<Record<string, string>>;
  /** The fields whose column the user chose. */
  chosenFields: string[];
}

const namesOf = (field: string, { names, vagueNames = [] }: Heading): string[] => [
  field,
  ...names,
  ...vagueNames,
];

function moneyDoubt(
  text: string,
  { differsFrom }: Contents,
  { headings, headers, chosenFields }: Setting,
): Doubt {
  const money = Object.entries(headings.fields).filter(([, { holds }]) => holds === 'money');
  const ownWords = money.flatMap(([field, heading]) =>
    namesOf(field, heading)
      .filter((name) => !saysTax(name))
      .flatMap(wordsOf),
  );
  const isAside =
    wordsOf(text).some((word) => ASIDE.includes(word) && !ownWords.includes(word)) &&
    !saysBeforeTax(text) &&
    !wordsOf(text).includes('incl');
  const warning = {
    refuses: false,
    message: `The column "${text}" holds money, and was ignored.`,
    choice: `${text}=ignore`,
  };
  const open = money.filter(([field]) => !chosenFields.includes(field));
  if (isAside || open.length === 0 || differsFrom.size < money.filter(([field]) => headers[field]).length)
    return warning;

  const [rivalled] =
    open.findLast(([field, heading]) => headers[field] && mentions(text, namesOf(field, heading))) ??
    open.findLast(([field]) => headers[field] && saysRevised(text)) ??
    [];
  const used = headers[rivalled ?? ''] ?? '';
  const isTotalWithTax = (beforeTax = ''): boolean => saysBeforeTax(beforeTax) && maySayWithTax(text);
  if (money.some(([field, heading]) => heading.isBeforeTax && isTotalWithTax(headers[field]))) return warning;
  if (rivalled !== undefined)
    return {
      refuses: true,
      message: `The columns "${used}" and "${text}" could both be the ${fieldInWords(rivalled)}, and they differ. Say which is meant.`,
      choice: `${text}=${rivalled}`,
    };
  const lacking = open.filter(([field]) => !headers[field]).map(([field]) => field);
  if (lacking.length === 0) return warning;
  return {
    refuses: true,
    message: `The column "${text}" holds money, and is not understood. Say whether it is the ${lacking.map(fieldInWords).join(' or the ')}, or is to be ignored.`,
    choice: `${text}=${lacking[0] ?? ''}`,
  };
}

function statusDoubt(text: string, contents: Contents | undefined): Doubt {
  const choice = `${text}=ignore`;
  if (contents?.badStatus === undefined)
    return { refuses: false, message: `The column "${text}" holds a status, and was ignored.`, choice };
  const message = `The column "${text}" is not read, but says ${contents.badStatus}. Remove the rows that should not count, or say what the column is or that it is to be ignored.`;
  return { refuses: true, message, choice, isAboutRows: true };
}

/** Judges a header that could stand for a field which holds neither money nor a status. */
function nameDoubt(text: string, { headings, headers, chosenFields }: Setting): Doubt | null {
  const plain = wordsOf(text)
    .filter((word) => !saysRevised(word))
    .join(' ');
  const rivalled = headerFitter(headings)(plain).find(
    ({ field }) => headers[field] && !chosenFields.includes(field),
  )?.field;
  if (rivalled !== undefined) {
    const refuses = headings.fields[rivalled]?.holds === 'account';
    const used = headers[rivalled] ?? '';
    const ending = refuses ? 'Say which is meant.' : `"${used}" was read.`;
    return {
      refuses,
      message: `The columns "${used}" and "${text}" could both be the ${fieldInWords(rivalled)}. ${ending}`,
      choice: `${text}=${rivalled}`,
    };
  }
  const [likely] =
    Object.entries(headings.fields).find(
      ([field, { names }]) => !headers[field] && mentions(text, [field, ...names]),
    ) ?? [];
  return likely === undefined
    ? null
    : {
        refuses: false,
        message: `The column "${text}" was ignored. If it is the ${fieldInWords(likely)}, say so.`,
        choice: `${text}=${likely}`,
      };
}

const fitsAnAmount = (text: string, { headings }: Setting): boolean =>
  headerFitter(headings)(text).some(({ field }) => headings.fields[field]?.holds === 'money');

function doubtAbout(text: string, contents: Contents | undefined, setting: Setting): Doubt | null {
  if (contents?.filled === 0) return null;
  const { filled = 0, figures = 0, amounts = 0, statuses = 0 } = contents ?? {};
  const isCalledMoney =
    saysRupees(text) || saysMoney(text) || saysRevised(text) || fitsAnAmount(text, setting);
  const holdsMoney =
    !saysPercent(text) &&
    !saysOtherThanMoney(text.replace(/last year|per year/i, '')) &&
    (isCalledMoney ? figures > 0 : amounts > filled / 2);
  if (contents && holdsMoney) return moneyDoubt(text, contents, setting);
  if (saysStatus(text) || statuses > 0.9 * filled) return statusDoubt(text, contents);
  // This may be a remark that only happens to begin like a status.
  if (contents?.badStatus !== undefined)
    return {
      refuses: false,
      message: `The column "${text}" was ignored, although it says ${contents.badStatus}.`,
      choice: `${text}=ignore`,
    };
  return saysPercent(text) ? null : nameDoubt(text, setting);
}

/** An amount whose header says "Total", beside a column of GST, most likely includes that GST. */
function taxDoubts(numericHeaders: string[], { headings, headers, chosenFields }: Setting): Doubt[] {
  const hasTaxColumn = numericHeaders.some(
    (text) => saysTax(text) && !saysOtherThanMoney(text) && !saysStatus(text),
  );
  return Object.entries(headers).flatMap(([field, text = '']) => {
    if (!headings.fields[field]?.isBeforeTax || chosenFields.includes(field) || saysBeforeTax(text))
      return [];
    const hasTax = (saysTax(text) && wordsOf(text).includes('incl')) || (hasTaxColumn && maySayWithTax(text));
    const message = `The column "${text}" seems to include GST, and amounts must be without it. Add a column "Taxable Value", or say that this one is the ${fieldInWords(field)}.`;
    return hasTax ? { refuses: true, message, choice: `${text}=${field}` } : [];
  });
}

/**
 * `unused` are the columns that no field has and that the user has not set aside. Only a table of amounts is read
 * through for this. The headers are enough for any other.
 */
export async function doubtsAbout(
  sheet: Sheet,
  header: HeaderRow,
  unused: number[],
  setting: Setting,
): Promise<Doubt[]> {
  const hasMoney = Object.values(setting.headings.fields).some(({ holds }) => holds === 'money');
  const contents =
    hasMoney && unused.length > 0 ? await contentsOf(sheet, header, setting.headings, unused) : null;
  const textOf = (column: number): string => header.texts.get(column) ?? '';
  return [
    ...taxDoubts(unused.filter((column) => contents?.get(column)?.figures).map(textOf), setting),
    ...unused.flatMap((column) => doubtAbout(textOf(column), contents?.get(column), setting) ?? []),
  ];
}
