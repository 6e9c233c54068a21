import { sum, type Paise } from '../money.ts';
import { groupBy, unique } from '../text.ts';
import { amountsIn, amountsInWords, type PrintedAmount } from './amounts.ts';
import { CERTAIN, textOfLine, type BillLine } from './text.ts';

// No single line of a bill can be trusted: labels vary, and OCR misreads digits. So every amount that might be
// the total collects evidence, and one is given only if it is well supported and has no close rival.

export interface BillTotal {
  paise: Paise;
  /** True if it is beyond reasonable doubt, so that a flag may rest on it. */
  isSure: boolean;
}

type Role =
  'final' | 'total' | 'subtotal' | 'rounding' | 'discount' | 'tax' | 'tendered' | 'change' | 'count' | 'item';

const TOTAL = '(?:t[o0a]t[ao]?[l1i!]|tolal|[fi]otal)';

/** The first pattern that a line matches gives its role. */
const ROLES: [Role, RegExp][] = [
  [
    'count',
    /\b(qty|oty|quantity|items?|pcs|points?|savings?|saved)\b(?!.*(total|amount))|\b(tel|phone|ph|fax|gstin|a\/c|ifsc|previous|outstanding|advance)\b/,
  ],
  ['subtotal', new RegExp(`sub[ -]?${TOTAL}|\\bexc[li]|before|taxable|\\bbasic\\b|\\bgross\\b`)],
  [
    'final',
    new RegExp(
      `(grand|net+|final|rounded|invoice|bill) (${TOTAL}|amount|amt|value|payable)|${TOTAL}.*(\\binc[li]|\\binc\\b|with (gst|tax)|after|rounded|due|invoice value)|(${TOTAL}|amount|amt|net+) (amount |amt )?(payable|due|to (be )?pa)|^\\W*(to pay|net+\\b)`,
    ),
  ],
  ['rounding', /\bround|\br\/?off|\badj/],
  ['discount', /\bdisc|\bless\b/],
  ['tax', /(\b[csiu]t?|\b)gst\b|\b(tax|vat|cess|service|charges?)\b/],
  ['change', /\bchange|\bbalance\b|\breturn(ed)?\b/],
  ['tendered', /\b(cash|tender(ed)?|paid|payment|received|card|visa|master(card)?|credit|debit|upi)\b/],
  ['total', new RegExp(`\\b${TOTAL}`)],
];

interface Row {
  role: Role;
  /** The last amount of the line, which is the one in the column that is added up. */
  amount: PrintedAmount;
  all: PrintedAmount[];
}

function rowsOf(lines: BillLine[]): Row[] {
  let isInTaxSummary = false;
  return lines.flatMap((line, position): Row[] => {
    const text = textOfLine(line).toLowerCase();
    isInTaxSummary ||= /(gst|tax|hsn) (summary|analysis|break ?up)|^hsn.*taxable/.test(text);
    // "Total amount (GST included)" is a total, and "GST included in total" is a tax.
    const role = /^\W*(gst|tax|vat)\b/.test(text)
      ? 'tax'
      : (ROLES.find(([, pattern]) => pattern.test(text))?.[0] ?? 'item');
    const below = lines[position + 1] ?? [];
    const own = amountsIn(line);
    const all =
      own.length === 0 && /final|total/.test(role) && !/[a-z]{4}/i.test(textOfLine(below))
        ? amountsIn(below)
        : own;
    const amount = all.findLast(({ hasDecimals, isMarked }) => hasDecimals || isMarked) ?? all.at(-1);
    if (!amount) return [];
    const isTable = all.filter(({ hasDecimals }) => hasDecimals).length > 1;
    return [
      {
        role:
          role === 'total' && isInTaxSummary
            ? 'count'
            : role === 'total' && isTable && position < lines.length && all.length > 2
              ? 'subtotal'
              : role,
        amount,
        all,
      },
    ];
  });
}

const MAX_ROWS_ADDED = 80;

/** True if at least two of the rows above `end` add up to the amount, starting at an item or at an earlier total. */
function addsUp(paise: Paise, rows: Row[], end: number, valueOf: (amount: PrintedAmount) => Paise): boolean {
  let running = 0;
  let terms = 0;
  let rounding = 0;
  const reaches = (total: Paise): boolean =>
    Math.abs(paise - total) === rounding ||
    paise === total ||
    (paise % 100 === 0 && paise >= 10_000 && Math.abs(paise - total) <= 50);
  for (const { role, amount } of rows.slice(Math.max(0, end - MAX_ROWS_ADDED), end).toReversed()) {
    const value = valueOf(amount);
    if (role === 'count' || value === 0 || (role === 'tax' && !amount.hasDecimals && value < 3_000)) continue;
    if (role === 'rounding') rounding = value;
    else if (role === 'subtotal' || role === 'total' || role === 'final') {
      if ((terms > 0 || rounding > 0) && reaches(running + value)) return true;
    } else {
      running += role === 'discount' || amount.isNegative ? -value : value;
      if (++terms > 1 && reaches(running)) return true;
    }
  }
  return false;
}

/** Tesseract has no rupee sign, and often reads it as one of these digits. */
const withoutRupeeSign = ({ paise, isMarked, confidence }: PrintedAmount): Paise =>
  !isMarked && confidence !== CERTAIN && /^[237][1-9]\d{2}/.test(String(paise))
    ? Number(String(paise).slice(1))
    : paise;

const OTHER_CURRENCY = /\b(rs|rm|myr|usd|sgd|aed|eur)\b|\brm\d|[$€£]\s?\d/i;
const SCORES = { final: 3, total: 2, repeat: 1, sum: 3, change: 3, words: 4, clear: 1 };
const NEEDED = { score: 3, lead: 2 };
const CLEAR = 85;

interface Candidate {
  paise: Paise;
  score: number;
  isProved: boolean;
  isClear: boolean;
}

/** Gives what the till says was paid: what was handed over, less the change. */
function paidIn(rows: Row[]): Paise[] {
  return rows.flatMap(({ role, amount }, position) => {
    const tendered = rows.slice(0, position).findLast((row) => row.role === 'tendered')?.amount;
    return role === 'change' && amount.hasDecimals && tendered?.hasDecimals
      ? [tendered.paise - amount.paise]
      : [];
  });
}

function candidatesIn(lines: BillLine[]): Candidate[] {
  const text = lines.map(textOfLine).join('\n');
  const rows = rowsOf(lines);
  const paid = paidIn(rows);
  const spelt = amountsInWords(text);
  const mayHaveRupeeSigns = /gstin|[csi]gst|rupee/i.test(text) || !OTHER_CURRENCY.test(text);
  const usesDecimals = rows.filter(({ amount }) => amount.hasDecimals).length > 2;

  const labelled = rows.flatMap(({ role, amount }, position): Candidate[] => {
    if (role !== 'final' && role !== 'total') return [];
    // A total that is followed by more to add is only a subtotal.
    const isSuperseded = rows
      .slice(position + 1)
      .some(
        (later, offset) =>
          (later.role === 'final' || later.role === 'total') &&
          later.amount.paise !== amount.paise &&
          rows
            .slice(position + 1, position + 1 + offset)
            .some((row) => /tax|rounding|discount/.test(row.role) && row.amount.paise > 0) &&
          later.amount.paise > amount.paise / 2,
      );
    const isRoundedLater =
      rows[position + 1]?.role === 'rounding' &&
      (rows[position + 1]?.amount.paise ?? 0) % 100 > 0 &&
      amount.paise % 100 > 0;
    const unsigned = mayHaveRupeeSigns ? withoutRupeeSign(amount) : amount.paise;
    const mayLackPoint =
      usesDecimals && !amount.hasDecimals && !amount.isMarked && amount.confidence !== CERTAIN;
    const readings = unique([amount.paise, unsigned, ...(mayLackPoint ? [amount.paise / 100] : [])]);
    return readings.flatMap((paise) => {
      const isSum =
        addsUp(paise, rows, position, (each) => each.paise) ||
        (mayHaveRupeeSigns && addsUp(paise, rows, position, withoutRupeeSign));
      const proof =
        (isSum ? SCORES.sum : 0) +
        (paid.includes(paise) ? SCORES.change : 0) +
        (spelt.includes(paise) ? SCORES.words : 0);
      const repeats = rows.filter(
        (row, at) => at !== position && row.all.some((each) => each.paise === paise && each.hasDecimals),
      ).length;
      // A misread sign would be repeated with the amount, so only a sum or words can settle that.
      const isSettled =
        isSum ||
        spelt.includes(paise) ||
        (repeats > 0 && (paise !== amount.paise || unsigned === paise)) ||
        (unsigned === amount.paise && proof > 0);
      if (paise === 0 || (readings.length > 1 && !isSettled)) return [];
      const isClear = amount.confidence >= CLEAR && paise === amount.paise;
      const score =
        SCORES[role] + proof + SCORES.repeat * Math.min(2, repeats) + (isClear ? SCORES.clear : 0);
      return [
        {
          paise,
          score: isSuperseded || isRoundedLater ? Math.min(score, NEEDED.score - 1) : score,
          isProved: proof > 0,
          isClear,
        },
      ];
    });
  });
  const isPrinted = (paise: Paise): boolean =>
    paise > 0 &&
    rows.some(
      ({ role, all }) => role !== 'tendered' && role !== 'tax' && all.some((each) => each.paise === paise),
    );
  const unlabelled = [...paid, ...spelt.slice(0, 1)]
    .filter(isPrinted)
    .map((paise) => ({ paise, score: SCORES.change + SCORES.repeat, isProved: true, isClear: false }));
  return [...labelled, ...unlabelled].filter(
    ({ isProved, isClear, score }) => isProved || isClear || score > SCORES.final,
  );
}

/** Takes one or more readings of the same bill. */
export function totalOf(...readings: BillLine[][]): BillTotal | null {
  const best = readings.flatMap((lines) =>
    [...groupBy(candidatesIn(lines), ({ paise }) => paise).values()].flatMap((same) =>
      same.toSorted((one, other) => other.score - one.score).slice(0, 1),
    ),
  );
  const [first, second] = [...groupBy(best, ({ paise }) => paise)]
    .map(([paise, same]) => ({
      paise,
      score: sum(same.map(({ score }) => score)),
      isProved: same.some(({ isProved }) => isProved),
      isClear: same.every(({ isClear }) => isClear),
    }))
    .sort((one, other) => other.score - one.score);
  if (
    !first ||
    first.score < NEEDED.score ||
    first.score - (second?.score ?? 0) < NEEDED.lead - (second && second.score < NEEDED.score ? 1 : 0)
  )
    return null;
  return { paise: first.paise, isSure: first.isProved || (first.isClear && !second) };
}
