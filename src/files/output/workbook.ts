import writeXlsx from 'write-excel-file/node';
import { toRupees } from '../../domain/money.ts';
import type { Cell } from './cells.ts';

function sheetCell(cell: Cell): { value: string | number | boolean | Date; format?: string } | null {
  if (cell === null || cell === undefined) return null;
  if (typeof cell !== 'object') return { value: cell };
  return 'day' in cell
    ? { value: new Date(cell.day), format: 'yyyy-mm-dd' }
    : { value: toRupees(cell.paise), format: '#,##0.00' };
}

/** Each piece is some rows of cells as JSON, because text passes to another process far more quickly than objects do. */
export function writeWorkbook({ header, pieces }: { header: string[]; pieces: string[] }): Promise<Buffer> {
  const rows = pieces.flatMap((piece) =>
    (JSON.parse(piece) as Cell[][]).map((cells) => cells.map(sheetCell)),
  );
  if (header.length === 0) return writeXlsx(rows).toBuffer();
  return writeXlsx([header.map((value) => ({ value, fontWeight: 'bold' as const })), ...rows], {
    stickyRowsCount: 1,
    columns: header.map(() => ({ width: 20 })),
  }).toBuffer();
}
