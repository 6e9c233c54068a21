import { read, utils, type CellObject, type WorkSheet } from '@e965/xlsx';
import { numberCell } from './number-cell.ts';
import { cellsOf, errorCell, mergeFiller, textCell, type Cell, type Sheet, type SheetRow } from './sheet.ts';

export interface LoadedSheet extends Omit<Sheet, 'rows'> {
  rows: SheetRow[];
}

function cellOf(cell: CellObject | undefined, countsFrom1904: boolean): Cell | null {
  if (cell?.t === 'e') return errorCell(cell.w ?? '#VALUE!');
  if (typeof cell?.v === 'number') return numberCell(cell.v, cell.z?.toString(), countsFrom1904);
  return cell?.v === undefined ? null : textCell(utils.format_cell(cell));
}

function rowsOf(sheet: WorkSheet, countsFrom1904: boolean): SheetRow[] {
  const fill = mergeFiller(
    (sheet['!merges'] ?? []).map(({ s, e }) => ({ top: s.r + 1, bottom: e.r + 1, left: s.c, right: e.c })),
  );
  return (sheet['!data'] ?? []).flatMap((cells, index) =>
    fill({
      row: index + 1,
      cells: cellsOf(cells, (cell) => cellOf(cell, countsFrom1904)),
      isHidden: sheet['!rows']?.[index]?.hidden,
    }),
  );
}

/** Reads .xls, .xlsb, .ods, and the XML and HTML that some programs save as .xls. It holds the whole workbook in memory. */
export function loadWorkbook(bytes: Uint8Array): LoadedSheet[] {
  const { SheetNames, Sheets, Workbook } = read(bytes, {
    dense: true,
    cellNF: true,
    cellFormula: false,
    cellHTML: false,
    raw: true,
  });
  return SheetNames.flatMap((name, position) => {
    const sheet = Sheets[name];
    const isHidden = Boolean(Workbook?.Sheets?.[position]?.Hidden);
    return sheet && sheet['!type'] !== 'chart'
      ? { name, isHidden, rows: rowsOf(sheet, Workbook?.WBProps?.date1904 === true) }
      : [];
  });
}
