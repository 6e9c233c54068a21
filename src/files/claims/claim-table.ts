// A table of claims has one row for each cost line, and is read twice. The first pass finds whether its dates have
// the day or the month first, and the last row of each claim. The second pass can then hand on each claim at its
// last row, and keeps only unfinished claims in memory.
import { LIMITS } from '../../domain/limits.ts';
import type { RowProblem } from '../../domain/people/roster.ts';
import type { Source } from '../input/source.ts';
import { DateOrderFinder } from '../tables/date-column.ts';
import { readRow } from '../tables/rows.ts';
import { isTotalLabel, openTable, type Table, type TableRow } from '../tables/table.ts';
import { TotalChecker } from '../tables/totals.ts';
import type { DateOrder } from '../tables/written-date.ts';
import {
  CLAIM_QUALIFIERS,
  claimColumns,
  lineColumns,
  type ClaimFields,
  type LineFields,
} from './claim-columns.ts';
import type { ClaimEntry, ClaimFile, ClaimFileOptions } from './claim-entries.ts';
import { claimOfRows, type ClaimRows } from './claim-rows.ts';

const AMOUNTS = ['proposedAmount', 'approvedAmount', 'actualAmount'] as const;

/**
 * True if the row is labelled as a total. A real cost line may be called "Total" too, but it is told apart by
 * having a category or description of its own.
 */
const isLabelledTotal = ({ saysTotal, cells: { requestNumber, description, category } }: TableRow): boolean =>
  (saysTotal || / total$/i.test(requestNumber?.text ?? '')) &&
  [description, category].every((cell) => !cell || cell.isMerged === true || isTotalLabel(cell.text));

/** Gives a function that says which claim a row belongs to. A row without a claim number continues the one above. */
function claimFinder(table: Table): (row: TableRow) => string {
  const columns = { requestNumber: claimColumns('dmy').requestNumber };
  let current = '';
  return (row) => {
    const cell = row.cells.requestNumber;
    if (!cell) return current;
    const { values, problems } = readRow<Pick<ClaimFields, 'requestNumber'>>(
      { ...row, faults: [] },
      columns,
      table,
    );
    return (current = values.requestNumber ?? (problems.length > 0 ? `row ${row.row}` : current));
  };
}

function addRow(
  claim: ClaimRows,
  row: number,
  fields: Partial<ClaimFields>,
  line: LineFields,
  problems: RowProblem[],
): void {
  for (const [column, value] of Object.entries(fields) as [keyof ClaimFields, string][]) {
    const earlier = claim.fields[column];
    if (earlier === undefined) Object.assign(claim.fields, { [column]: value });
    else if (earlier.toLowerCase() !== value.toLowerCase())
      problems.push({
        row,
        column,
        message: `is "${value}", but an earlier row of this claim has "${earlier}"`,
      });
  }
  if (claim.lines.length === LIMITS.lines)
    problems.push({ row, column: '*', message: `is one line too many: a claim has at most ${LIMITS.lines}` });
  if (claim.problems.length < 20) claim.problems.push(...problems);
  if (claim.lines.length <= LIMITS.lines && (Object.keys(line).length > 0 || problems.length > 0))
    claim.lines.push({ ...line, row });
}

interface Survey {
  lastRows: Map<string, number>;
  rowCount: number;
  order: DateOrder;
}

async function survey(table: Table, givenOrder: DateOrder | undefined): Promise<Survey> {
  const lastRows = new Map<string, number>();
  const dates = new DateOrderFinder();
  const claimOf = claimFinder(table);
  let rowCount = 0;
  for await (const row of table.rows()) {
    rowCount++;
    if (isLabelledTotal(row)) continue;
    lastRows.set(claimOf(row), row.row);
    for (const field of ['createdAt', 'closedAt']) dates.see(row.cells[field], row.row);
  }
  return { lastRows, rowCount, order: givenOrder ?? dates.decide(table) };
}

async function* entriesOf(
  table: Table,
  { lastRows, rowCount, order }: Survey,
  { zone, progress }: ClaimFileOptions,
): AsyncGenerator<ClaimEntry> {
  const columns = { claim: claimColumns(order), line: lineColumns() };
  const namesLines = table.headers.description !== undefined || table.headers.category !== undefined;
  const unfinished = new Map<string, ClaimRows>();
  const claimOf = claimFinder(table);
  const totals = new TotalChecker(AMOUNTS);
  let previous: string | undefined;
  let done = 0;
  for await (const tableRow of table.rows()) {
    const { row, cells } = tableRow;
    progress?.(++done, rowCount);
    const line = readRow({ ...tableRow, faults: [] }, columns.line, table);
    if (isLabelledTotal(tableRow)) {
      table.warnings.add(totals.passOver(line.values), row);
      continue;
    }
    const number = claimOf(tableRow);
    const claim = unfinished.get(number) ?? { row, fields: {}, lines: [], problems: [] };
    const isOwn = (field: string): boolean => cells[field] !== undefined && cells[field].isMerged !== true;
    const hasOnlyAmounts =
      namesLines && Object.keys(cells).every((field) => !isOwn(field) || field.endsWith('Amount'));
    const isSum = AMOUNTS.some((field) => line.values[field]) && !totals.wrongField(line.values);
    const hintsAtTotal = /\btotal\b|\bpayable\b/i.test(line.values.description ?? '') && !isOwn('category');
    if (isSum && (hasOnlyAmounts || (hintsAtTotal && !isOwn('requestNumber')))) {
      table.warnings.add(totals.passOver(line.values), row);
    } else {
      if (isSum && claim.lines.length > 1)
        table.warnings.add(
          'This was read as a line, although it equals the sum of those above. If it is a total, label it "Total".',
          row,
        );
      const fields = readRow(tableRow, columns.claim, table);
      const unnamed = hasOnlyAmounts
        ? [{ row, column: 'description', message: 'is empty, and the row is not a total of those above' }]
        : [];
      addRow(claim, row, fields.values, line.values, [...fields.problems, ...line.problems, ...unnamed]);
      if (number !== previous) totals.beginGroup();
      totals.add(line.values);
    }
    previous = number;
    if (lastRows.get(number) !== row) unfinished.set(number, claim);
    else {
      unfinished.delete(number);
      // Under a header such as "Sanction Date", a claim in progress has the day on which its proposal was approved.
      if (claim.fields.status === 'PENDING' && !/clos/i.test(table.headers.closedAt ?? ''))
        delete claim.fields.closedAt;
      yield claimOfRows(claim, zone, table.warnings);
    }
  }
}

export async function openClaimTable(source: Source, options: ClaimFileOptions): Promise<ClaimFile> {
  const table = await openTable(
    source,
    { fields: { ...claimColumns('dmy'), ...lineColumns() }, qualifiers: CLAIM_QUALIFIERS },
    options,
  );
  const surveyed = await survey(table, options.dates);
  return {
    unit: 'Row',
    rowCount: surveyed.rowCount,
    columns: table.columns,
    warnings: table.warnings,
    entries: entriesOf(table, surveyed, options),
  };
}
