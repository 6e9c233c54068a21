import { LIMITS } from '../../domain/limits.ts';
import { xmlReader, type Attributes, type XmlHandlers } from '../input/xml.ts';
import type { Zip } from '../input/zip.ts';
import { numberCell } from './number-cell.ts';
import {
  errorCell,
  mergeFiller,
  textCell,
  type Cell,
  type MergedRange,
  type Sheet,
  type SheetRow,
} from './sheet.ts';

export interface Workbook {
  zip: Zip;
  strings: string[];
  formats: (string | undefined)[];
  countsFrom1904: boolean;
}

/**
 * Joins the differently formatted pieces of a cell's text, without the pronunciation guides of East Asian
 * workbooks.
 */
export function richText(): Required<XmlHandlers> & { take: () => string } {
  let text = '';
  let isPronunciation = false;
  return {
    open: (tag) => (isPronunciation ||= tag === 'rPh'),
    close: (tag, inner) => {
      if (tag === 'rPh') isPronunciation = false;
      if (tag === 't' && !isPronunciation) text += inner;
    },
    take: () => {
      // XLSX writes a character that XML cannot hold as _x000D_.
      const whole = text.replace(/_x([\dA-F]{4})_/gi, (_match, code: string) =>
        String.fromCharCode(parseInt(code, 16)),
      );
      text = '';
      return whole;
    },
  };
}

function columnOf(reference: string): number {
  let column = 0;
  for (const letter of /^[A-Z]*/.exec(reference.toUpperCase())?.[0] ?? '')
    column = column * 26 + letter.charCodeAt(0) - 64;
  return column - 1;
}

/** The merged ranges stand after the rows, so the sheet is searched for them first. */
async function mergedRanges(zip: Zip, part: string): Promise<MergedRange[]> {
  const ranges: MergedRange[] = [];
  let rest = '';
  for await (const piece of zip.textOf(part)) {
    const text = rest + piece;
    const end = Math.max(0, text.lastIndexOf('<'));
    for (const [, left = '', top, right = '', bottom] of text
      .slice(0, end)
      .matchAll(/[<:]mergeCell\s+ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)/g))
      ranges.push({ top: Number(top), bottom: Number(bottom), left: columnOf(left), right: columnOf(right) });
    if (ranges.length > LIMITS.tableRows)
      throw new Error(`it has more than ${LIMITS.tableRows} merged ranges`);
    rest = text.slice(end, end + 200);
  }
  return ranges;
}

const NO_RESULT: Cell = {
  text: '=',
  fault: 'is a formula whose result was not saved; open the workbook and save it again',
};

function cellOf(
  { strings, formats, countsFrom1904 }: Workbook,
  { t: type, s: style = '0' }: Attributes,
  value: string,
): Cell | null {
  if (value.trim() === '') return null;
  if (type === 's') return textCell(strings[Number(value)] ?? '#REF!');
  if (type === 'str' || type === 'inlineStr') return textCell(value);
  if (type === 'e') return errorCell(value);
  if (type === 'b') return { text: ['1', 'true'].includes(value) ? 'TRUE' : 'FALSE' };
  if (type === 'd')
    return { text: value.slice(0, 10), date: `${value.replace(/Z$/, '')}T00:00:00`.slice(0, 19) };
  return numberCell(Number(value), formats[Number(style)], countsFrom1904);
}

/** Gives handlers that add each finished row to `rows`. */
function rowCollector(workbook: Workbook, rows: SheetRow[]): XmlHandlers {
  const inline = richText();
  let current: SheetRow = { row: 0, cells: new Map() };
  let cell = { attributes: {} as Attributes, column: -1, value: '', isFormula: false };
  return {
    open: (tag, attributes) => {
      const { r: reference, hidden } = attributes;
      if (tag === 'c')
        cell = {
          attributes,
          column: reference ? columnOf(reference) : cell.column + 1,
          value: '',
          isFormula: false,
        };
      else if (tag === 'row') {
        current = {
          row: Number(reference ?? current.row + 1),
          cells: new Map(),
          isHidden: hidden === '1' || hidden === 'true',
        };
        cell.column = -1;
      } else inline.open(tag, attributes);
    },
    close: (tag, text) => {
      if (tag === 'v') cell.value = text;
      else if (tag === 'f') cell.isFormula = true;
      else if (tag === 'is') cell.value = inline.take();
      else if (tag === 'row') rows.push(current);
      else if (tag === 'c') {
        const { attributes, column, value, isFormula } = cell;
        const lacksResult = isFormula && value === '' && attributes.t !== 'str';
        const shown = lacksResult ? NO_RESULT : cellOf(workbook, attributes, value);
        if (shown) current.cells.set(column, shown);
      } else inline.close(tag, text);
    },
  };
}

export function sheetRows(workbook: Workbook, part: string): Sheet['rows'] {
  let ranges: MergedRange[] | undefined;
  return async function* () {
    const fill = mergeFiller((ranges ??= await mergedRanges(workbook.zip, part)));
    const rows: SheetRow[] = [];
    const read = xmlReader(rowCollector(workbook, rows));
    for await (const piece of workbook.zip.textOf(part)) {
      read(piece);
      yield* rows.splice(0).map(fill);
    }
  };
}
