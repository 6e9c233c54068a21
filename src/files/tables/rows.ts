// Reads a table's rows by the rules of its columns.
import type { Numbered, RowProblem } from '../../domain/people/roster.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { InvalidValue } from '../../platform/shapes/shape.ts';
import type { Cell } from '../sheets/sheet.ts';
import type { CellContext, Column, Columns } from './columns.ts';
import { isTotalLabel, type Table, type TableRow } from './table.ts';
import { TotalChecker } from './totals.ts';

/**
 * What people type in place of leaving a cell empty. The words in `PERHAPS_NOTHING` could also be real values,
 * such as the name "Nil", so they count as empty only in a column that may be left empty.
 */
const NOTHING = /^([-–—_.?\s]+|n\/a|n\.a\.?|null|\(blank\)|not (available|applicable))$/i;
const PERHAPS_NOTHING = /^(na|nil|none|nan|tbd|tba)$/i;

function valueOf(
  { read, isRequired, orElse }: Column<unknown>,
  cell: Cell | undefined,
  context: CellContext,
): unknown {
  if (!cell) return undefined;
  if (cell.fault) return new InvalidValue(cell.fault);
  const isPlaceholder =
    cell.number === undefined &&
    (NOTHING.test(cell.text) ||
      ((!isRequired || orElse?.endsWith('Amount')) && PERHAPS_NOTHING.test(cell.text)));
  if (!isPlaceholder) return read(cell, context);
  context.warn(
    `"${context.header}" says ${JSON.stringify(cell.text.slice(0, 20))}, which was read as empty.`,
  );
  return undefined;
}

/** Reads a row's cells. It does not ask whether the required ones are there. */
export function readRow<Row>(
  { row, cells, faults }: TableRow,
  columns: Columns<Row>,
  { headers, units, hint, warnings }: Table,
): { values: Partial<Row>; problems: RowProblem[] } {
  const values: Record<string, unknown> = {};
  const problems: RowProblem[] = faults.map((fault) => ({ row, ...fault }));
  const warn = (message: string): void => warnings.add(message, row);
  for (const [field, rules] of Object.entries<Column<unknown>>(columns)) {
    const value = valueOf(rules, cells[field], {
      header: headers[field] ?? field,
      unit: units[field] ?? 1,
      warn,
      hint,
    });
    if (value instanceof InvalidValue) problems.push({ row, column: field, message: value.message });
    else if (value !== undefined) values[field] = value;
  }
  return { values: values as Partial<Row>, problems };
}

export interface CheckedRows<Row> {
  /** The rows that have no problem. */
  rows: Numbered<Row>[];
  problems: RowProblem[];
  rowCount: number;
  columns: Table['columns'];
  warnings: string[];
}

/** Reads a table in which each row stands alone. A row that says "Total" and lacks a required value is checked and passed over. */
export async function checkRows<Row>(
  table: Table,
  columns: Columns<Row>,
  maxRows: number,
): Promise<CheckedRows<Row>> {
  const rows: Numbered<Row>[] = [];
  const allProblems: RowProblem[] = [];
  const firstRows = new Map<string, number>();
  const fields = Object.entries<Column<unknown>>(columns);
  const totals = new TotalChecker(Object.keys(table.units));
  let rowCount = 0;
  for await (const tableRow of table.rows()) {
    const { row, cells, saysTotal } = tableRow;
    const { values, problems } = readRow(tableRow, columns, table);
    const given = values as Record<string, string | undefined>;
    const isEmpty = (field: string): boolean =>
      given[field] === undefined && !problems.some(({ column }) => column === field);
    const lacking = fields.filter(
      ([field, { isRequired, orElse = field }]) => isRequired && isEmpty(field) && isEmpty(orElse),
    );
    const keys = fields.filter(
      ([field, { isUnique }]) => isUnique && cells[field] && !isTotalLabel(cells[field].text),
    );
    const namesNobody = keys.every(([field]) => given[field] === undefined || /^\d+$/.test(given[field]));
    const isLabelledInKey = fields.some(
      ([field, { isUnique }]) => isUnique && isTotalLabel(cells[field]?.text ?? ''),
    );
    if (saysTotal && namesNobody && (isLabelledInKey || lacking.length + problems.length > 0)) {
      table.warnings.add(totals.passOver(values), row);
      continue;
    }
    if (++rowCount > maxRows) throw new SetupError(`The file has more than ${maxRows} rows. Split it.`);
    totals.add(values);
    problems.push(...lacking.map(([column]) => ({ row, column, message: 'is empty' })));
    for (const [field] of keys.filter(([each]) => given[each] !== undefined)) {
      const identity = `${field} ${given[field] ?? ''}`;
      const firstRow = firstRows.get(identity);
      if (firstRow === undefined) firstRows.set(identity, row);
      else
        problems.push({
          row,
          column: field,
          message: `${given[field] ?? ''} is a duplicate of row ${firstRow}`,
        });
    }
    if (problems.length === 0) rows.push({ row, values: values as Row });
    const order = Object.keys(columns);
    allProblems.push(
      ...problems.sort((one, other) => order.indexOf(one.column) - order.indexOf(other.column)),
    );
  }
  return { rows, problems: allProblems, rowCount, columns: table.columns, warnings: table.warnings.list() };
}
