import { buffer } from 'node:stream/consumers';
import PdfDocument from 'pdfkit';
import { formatPaise } from '../../domain/money.ts';
import { normalizeSpaces } from '../../domain/text.ts';
import { drawLine, fontOf, heightOf, linesOf, type Style } from './text.ts';

export type Pdf = PDFKit.PDFDocument;

const MARGIN = 54;
const INK = '#1c2430';
export const MUTED = '#5a6575';
const RULE = '#d5dae1';

const PLAIN: Style = { size: 10, bold: false, color: INK };

export function write(
  pdf: Pdf,
  text: string,
  { gapAfter = 2, ...given }: Partial<Style> & { gapAfter?: number } = {},
): void {
  const style = { ...PLAIN, ...given };
  for (const paragraph of text.replaceAll('\t', ' ').split(/\r\n?|\n/)) {
    for (const line of linesOf(pdf, paragraph, pdf.page.width - MARGIN - pdf.x, style)) {
      keepTogether(pdf, heightOf(line, style));
      drawLine(pdf, line, { left: pdf.x, top: pdf.y }, style);
      pdf.y += heightOf(line, style);
    }
  }
  pdf.y += gapAfter;
}

/** Starts a new page unless this much room is left. Gives true if it did. */
export function keepTogether(pdf: Pdf, height: number): boolean {
  const isFull = pdf.y + height > pdf.page.height - MARGIN;
  if (isFull) pdf.addPage();
  return isFull;
}

export function heading(pdf: Pdf, text: string): void {
  pdf.y += 14;
  keepTogether(pdf, 90);
  write(pdf, text, { size: 12, bold: true });
  pdf
    .moveTo(MARGIN, pdf.y)
    .lineTo(pdf.page.width - MARGIN, pdf.y)
    .lineWidth(0.7)
    .stroke(RULE);
  pdf.y += 8;
}

export function amountRow(pdf: Pdf, label: string, paise: number): void {
  keepTogether(pdf, heightOf(label, PLAIN));
  drawLine(
    pdf,
    formatPaise(paise),
    { left: MARGIN, right: MARGIN + 260, top: pdf.y },
    { ...PLAIN, bold: true },
  );
  write(pdf, label);
}

function numberPages(pdf: Pdf, footer: string): void {
  const { count } = pdf.bufferedPageRange();
  for (let page = 0; page < count; page++) {
    pdf.switchToPage(page);
    drawLine(
      pdf,
      `${footer} · Page ${page + 1} of ${count}`,
      { left: MARGIN, top: pdf.page.height - 38 },
      { ...PLAIN, size: 8, color: MUTED },
    );
  }
}

export const newPdf = (title: string): Pdf =>
  new PdfDocument({
    size: 'A4',
    margin: MARGIN,
    bufferPages: true,
    font: fontOf('', false),
    info: { Title: title },
  });

export function finishPdf(pdf: Pdf, footer: string): Promise<Buffer> {
  numberPages(pdf, footer);
  pdf.end();
  return buffer(pdf);
}

export interface PdfColumn {
  title: string;
  width: number;
  isAmount?: true;
}

export const amountColumn = (title: string): PdfColumn => ({ title, width: 80, isAmount: true });

/** Draws rows under their column titles, which are repeated on each page. `total` is a last row in bold. */
export function table(pdf: Pdf, columns: PdfColumn[], rows: string[][], total?: string[]): void {
  const draw = (cells: string[], given: Partial<Style>): void => {
    const style = { ...PLAIN, size: 8.5, ...given };
    const top = pdf.y;
    let left = MARGIN;
    let bottom = top;
    for (const [position, { width, isAmount }] of columns.entries()) {
      const lines = linesOf(pdf, normalizeSpaces(cells[position] ?? ''), width - 6, style);
      // A cell is cut after three lines, so that a row always fits on its page.
      let lineTop = top;
      for (const line of lines.length > 3 ? [...lines.slice(0, 2), '…'] : lines) {
        drawLine(pdf, line, { left, right: isAmount && left + width - 6, top: lineTop }, style);
        lineTop += heightOf(line, style);
      }
      bottom = Math.max(bottom, lineTop);
      left += width;
    }
    pdf.x = MARGIN;
    pdf.y = bottom + 4;
  };
  const drawTitles = (): void =>
    draw(
      columns.map(({ title }) => title),
      { bold: true, color: MUTED },
    );
  drawTitles();
  for (const row of total ? [...rows, total] : rows) {
    if (keepTogether(pdf, 42)) drawTitles();
    draw(row, { bold: row === total });
  }
}
