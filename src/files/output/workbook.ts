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

/** The first of January 1980, which is the earliest time that a ZIP file can hold. */
const NO_TIME = 0x0021_0000;

/**
 * A workbook is a ZIP file, whose entries bear the time at which they were written. Without it the same cells give the
 * same bytes, so the export of a closed period keeps its checksum. The offsets are those of the ZIP format's records.
 */
function withoutTimes(zip: Buffer): Buffer {
  const end = zip.length - 22;
  let entry = zip.readUInt32LE(end + 16);
  for (let left = zip.readUInt16LE(end + 10); left > 0; left--) {
    zip.writeUInt32LE(NO_TIME, entry + 12);
    zip.writeUInt32LE(NO_TIME, zip.readUInt32LE(entry + 42) + 10);
    entry += 46 + zip.readUInt16LE(entry + 28) + zip.readUInt16LE(entry + 30) + zip.readUInt16LE(entry + 32);
  }
  return zip;
}

/** Each piece is some rows of cells as JSON, because text passes to another process far more quickly than objects do. */
export function writeWorkbook({ header, pieces }: { header: string[]; pieces: string[] }): Promise<Buffer> {
  const rows = pieces.flatMap((piece) =>
    (JSON.parse(piece) as Cell[][]).map((cells) => cells.map(sheetCell)),
  );
  if (header.length === 0) return writeXlsx(rows).toBuffer().then(withoutTimes);
  return writeXlsx([header.map((value) => ({ value, fontWeight: 'bold' as const })), ...rows], {
    stickyRowsCount: 1,
    columns: header.map(() => ({ width: 20 })),
  })
    .toBuffer()
    .then(withoutTimes);
}
