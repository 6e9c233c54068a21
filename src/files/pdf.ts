import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import PdfDocument from 'pdfkit';
import { formatPaise } from '../domain/money.ts';

export type Pdf = PDFKit.PDFDocument;

const fontFile = (path: string): string =>
  createRequire(import.meta.url).resolve(`@expo-google-fonts/${path}.ttf`);

const FONTS = {
  latin: fontFile('noto-sans/400Regular/NotoSans_400Regular'),
  latinBold: fontFile('noto-sans/700Bold/NotoSans_700Bold'),
  devanagari: fontFile('noto-sans-devanagari/400Regular/NotoSansDevanagari_400Regular'),
  devanagariBold: fontFile('noto-sans-devanagari/700Bold/NotoSansDevanagari_700Bold'),
};

export const MARGIN = 54;
const INK = '#1c2430';
export const MUTED = '#5a6575';
const RULE = '#d5dae1';

interface Style {
  size?: number;
  bold?: boolean;
  color?: string;
  gapAfter?: number;
}

/** The Devanagari font has Latin letters and ₹ too, so one font serves a whole paragraph. */
function fontFor(text: string, bold = false): string {
  const script = /\p{Script=Devanagari}/u.test(text) ? 'devanagari' : 'latin';
  return FONTS[bold ? (`${script}Bold` as const) : script];
}

export function write(
  pdf: Pdf,
  text: string,
  { size = 10, bold = false, color = INK, gapAfter = 2 }: Style = {},
): void {
  for (const paragraph of text.replaceAll('\t', ' ').split(/\r\n?|\n/)) {
    pdf
      .font(fontFor(paragraph, bold))
      .fontSize(size)
      .fillColor(color)
      .text(paragraph || ' ');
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
  const top = pdf.y;
  pdf
    .font(FONTS.latinBold)
    .fontSize(10)
    .fillColor(INK)
    .text(formatPaise(paise), MARGIN, top, { width: 260, align: 'right' });
  pdf.y = top;
  write(pdf, label);
}

export const inWords = (status: string): string =>
  status.charAt(0) + status.slice(1).toLowerCase().replaceAll('_', ' ');

function numberPages(pdf: Pdf, footer: string): void {
  const { count } = pdf.bufferedPageRange();
  for (let page = 0; page < count; page++) {
    pdf.switchToPage(page);
    // Text inside the margin would otherwise start a new page.
    pdf.page.margins.bottom = 0;
    pdf.y = pdf.page.height - 38;
    write(pdf, `${footer} · Page ${page + 1} of ${count}`, { size: 8, color: MUTED });
  }
}

export const newPdf = (title: string): Pdf =>
  new PdfDocument({
    size: 'A4',
    margin: MARGIN,
    bufferPages: true,
    font: FONTS.latin,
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

/** Draws rows under their column titles, which are repeated on each page. */
export function table(pdf: Pdf, columns: PdfColumn[], rows: string[][]): void {
  const draw = (cells: string[], style: Style): void => {
    const top = pdf.y;
    let left = MARGIN;
    let bottom = top;
    for (const [position, { width, isAmount }] of columns.entries()) {
      const text = cells[position] ?? '';
      pdf
        .font(fontFor(text, style.bold))
        .fontSize(8.5)
        .fillColor(style.color ?? INK);
      // A cell is cut after three lines, so that a row always fits on its page.
      pdf.text(text, left, top, {
        width: width - 6,
        height: 38,
        ellipsis: true,
        align: isAmount ? 'right' : 'left',
      });
      bottom = Math.max(bottom, pdf.y);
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
  for (const row of rows) {
    if (keepTogether(pdf, 42)) drawTitles();
    draw(row, {});
  }
}
