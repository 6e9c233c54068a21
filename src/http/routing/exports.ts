import { CSV_TYPE, csvOf, XLSX_TYPE, xlsxOf, type Table } from '../../files/output/write-table.ts';
import { download, type Download } from './replies.ts';

export const spreadsheet = download('text/csv', XLSX_TYPE);
export const spreadsheetOrPdf = download('text/csv', XLSX_TYPE, 'application/pdf');

export async function exported<Row>(
  name: string,
  format: 'csv' | 'xlsx',
  table: Table<Row>,
): Promise<Download> {
  const fileName = `${name}.${format}`;
  return format === 'csv'
    ? { fileName, contentType: CSV_TYPE, content: csvOf(table) }
    : { fileName, contentType: XLSX_TYPE, content: await xlsxOf(table) };
}
