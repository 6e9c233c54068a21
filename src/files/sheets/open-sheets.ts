import { messageOf } from '../../domain/refusal.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { readInHelper } from '../helper/ask-helper.ts';
import { firstTextOf, readText } from '../input/read-lines.ts';
import { headOf, wholeOf, type Source } from '../input/source.ts';
import { openZip } from '../input/zip.ts';
import { delimitedRows, DELIMITERS } from './delimited-text.ts';
import { jsonSheet } from './json-sheet.ts';
import type { LoadedSheet } from './other-workbooks.ts';
import type { Sheet, SheetRow } from './sheet.ts';
import { xlsxSheets } from './xlsx-workbook.ts';

const ZIP = '504b0304';
const OLD_OFFICE = 'd0cf11e0';

const magicOf = async (source: Source): Promise<string> => (await headOf(source)).toString('hex', 0, 4);

export const isWorkbook = async (source: Source): Promise<boolean> =>
  [ZIP, OLD_OFFICE].includes(await magicOf(source));

const unreadable = (error: unknown): SetupError =>
  error instanceof SetupError
    ? error
    : new SetupError(
        `The file is not a workbook that can be read: ${messageOf(error).replace(/\.$/, '')}. Save it as .xlsx or CSV.`,
      );

async function loadedSheets(bytes: Buffer): Promise<Sheet[]> {
  return ((await readInHelper('loadWorkbook', bytes)) as LoadedSheet[]).map(({ rows, ...sheet }) => ({
    ...sheet,
    rows: () => rows,
  }));
}

async function workbookSheets(source: Source): Promise<Sheet[]> {
  const bytes = await wholeOf(source);
  const sheets = bytes.toString('hex', 0, 4) === ZIP ? await xlsxSheets(await openZip(bytes)) : null;
  return (sheets ?? (await loadedSheets(bytes))).map((sheet) => ({
    ...sheet,
    rows: async function* () {
      try {
        yield* sheet.rows();
      } catch (error) {
        throw unreadable(error);
      }
    },
  }));
}

/**
 * Opens a table of any format, told apart by content. For delimited text it takes the delimiter under which
 * the first rows get the highest `score`, so a `sep=` line needs no handling of its own.
 */
export async function openSheets(
  source: Source,
  score: (rows: AsyncIterable<SheetRow>) => Promise<number>,
  delimiters: readonly string[] = DELIMITERS,
): Promise<Sheet[]> {
  const start = (await isWorkbook(source)) ? null : await firstTextOf(source);
  if (start === null || /^\s*<(\?xml|!doctype html|html|table|meta)/i.test(start))
    return workbookSheets(source).catch((error: unknown) => Promise.reject(unreadable(error)));
  if (start.trim() === '') throw new SetupError('The file is empty.');
  if (/^\s*(\{|\[\s*[{\]])/.test(start)) return [await jsonSheet(source)];
  let best = { delimiter: ',', score: -Infinity };
  for (const delimiter of [/^"?sep=(.)/i.exec(start)?.[1] ?? [], delimiters].flat()) {
    const scored = { delimiter, score: await score(delimitedRows([start], delimiter, true)) };
    if (scored.score > best.score) best = scored;
  }
  return [{ name: '', isHidden: false, rows: () => delimitedRows(readText(source), best.delimiter) }];
}
