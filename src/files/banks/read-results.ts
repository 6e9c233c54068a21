// Tells a bank's results apart by their content: pain.002, a file of one of the layouts, or any table with a header.
import { SEPARATORS } from '../../domain/banks/layout.ts';
import type { StatusReport } from '../../domain/banks/status-report.ts';
import { LIMITS } from '../../domain/limits.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { firstTextOf } from '../input/read-lines.ts';
import { bytesSource, type Source } from '../input/source.ts';
import { isWorkbook, openSheets } from '../sheets/open-sheets.ts';
import { sheetsToRead, type Sheet } from '../sheets/sheet.ts';
import { firstRowsOf, findHeader } from '../tables/header-row.ts';
import { headerMatcher } from '../tables/headers.ts';
import { checkRows, type CheckedRows } from '../tables/rows.ts';
import { headingsOf, readUpload, type UploadedTable } from '../tables/uploaded.ts';
import { quoted } from '../tables/words.ts';
import {
  bestFit,
  CERTAIN,
  DOUBTFUL,
  layoutTable,
  notOfLayout,
  startsWithPayment,
  withChoices,
  withLinesSplit,
  type AnsweringLayout,
  type Fit,
} from './layout-table.ts';
import { assertNoPaidFailure, resultColumns, type ResultCells } from './results-file.ts';
import { isIso20022, readStatusReport } from './status-report-file.ts';

export interface ResultsFile extends Omit<UploadedTable, 'kind'> {
  /** The layouts that the file may have, likeliest first. */
  layouts: AnsweringLayout[];
  /** True if its user has said that the file has the first of them. */
  isLayoutGiven?: boolean;
  zone: string;
}

/** Gives undefined for a file that is to be read like any table. */
async function findLayout(source: Source, file: ResultsFile): Promise<[Sheet, Fit] | undefined> {
  const { layouts, isLayoutGiven, sheet: wanted } = file;
  const match = headerMatcher(headingsOf('results'), new Map());
  async function fitOf(all: ReturnType<Sheet['rows']>): Promise<Fit | 'ordinary' | undefined> {
    const rows = await firstRowsOf(all);
    const fit = bestFit(layouts, rows);
    if (isLayoutGiven || (fit?.score ?? 0) >= CERTAIN) return fit;
    const missing = (await findHeader(rows, match))?.missing.length;
    // A table that lacks only one header is likelier than a bank's file in which no status is known.
    return missing === 0 || (missing === 1 && fit?.score === DOUBTFUL) ? 'ordinary' : fit;
  }
  const score = async (rows: ReturnType<Sheet['rows']>): Promise<number> => {
    const fit = await fitOf(rows);
    return fit === 'ordinary' ? CERTAIN - 1 : (fit?.score ?? 0);
  };
  const found: [Sheet, Fit][] = [];
  let lacksHeader = false;
  const sheets = await openSheets(source, score, SEPARATORS);
  for (const sheet of sheetsToRead(sheets, wanted).map(withLinesSplit)) {
    const fit = await fitOf(sheet.rows());
    if (fit === 'ordinary') return undefined;
    if (fit) found.push([sheet, fit]);
    else lacksHeader ||= startsWithPayment(await firstRowsOf(sheet.rows()));
  }
  if (found.length > 1)
    throw new SetupError(
      `Several sheets have results: ${quoted(found.map(([{ name }]) => name))}. Say which one is meant.`,
    );
  if (found.length === 0 && isLayoutGiven && layouts[0]) throw notOfLayout(layouts[0]);
  if (found.length === 0 && lacksHeader)
    throw new SetupError(
      "The file names payments, but has no header, and no layout finds their results in it. If it is the file that went to the bank, load the bank's answer instead. If it is the answer, add a header row, or ask an administrator to describe its columns in a layout.",
    );
  return found[0];
}

export async function readResults(
  file: ResultsFile,
): Promise<CheckedRows<ResultCells> | { report: StatusReport }> {
  const { bytes, sheet, map, dates, isLayoutGiven } = file;
  const source = bytesSource(Buffer.from(bytes));
  if (!(await isWorkbook(source)) && isIso20022(await firstTextOf(source)))
    return { report: await readStatusReport(source, file.zone) };
  const found = await findLayout(source, file);
  const fit = found && withChoices(found[1], map ?? []);
  if (!found || !fit) {
    if (isLayoutGiven)
      throw new SetupError('The choice of columns does not fit this layout. Leave one of them out.');
    return (await readUpload({ kind: 'results', bytes, sheet, map, dates })) as CheckedRows<ResultCells>;
  }
  const { dateOrder, statuses } = fit.layout.results;
  const columns = resultColumns(dates ?? dateOrder, statuses);
  const read = await checkRows(layoutTable(found[0], fit), columns, LIMITS.claimsInRun);
  assertNoPaidFailure(read);
  return read;
}
