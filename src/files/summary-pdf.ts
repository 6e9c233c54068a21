import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import { DateTime } from 'luxon';
import PdfDocument from 'pdfkit';
import { formatPaise } from '../domain/money.ts';
import type { Signatory, Summary } from '../domain/summaries/summary.ts';

type Pdf = PDFKit.PDFDocument;

const fontFile = (path: string): string =>
  createRequire(import.meta.url).resolve(`@expo-google-fonts/${path}.ttf`);

const FONTS = {
  latin: fontFile('noto-sans/400Regular/NotoSans_400Regular'),
  latinBold: fontFile('noto-sans/700Bold/NotoSans_700Bold'),
  devanagari: fontFile('noto-sans-devanagari/400Regular/NotoSansDevanagari_400Regular'),
  devanagariBold: fontFile('noto-sans-devanagari/700Bold/NotoSansDevanagari_700Bold'),
};

const MARGIN = 54;
const INK = '#1c2430';
const MUTED = '#5a6575';
const RULE = '#d5dae1';

interface Style {
  size?: number;
  bold?: boolean;
  color?: string;
  gapAfter?: number;
}

/** The Devanagari font has Latin letters and ₹ too, so one font serves a whole paragraph. */
function write(
  pdf: Pdf,
  text: string,
  { size = 10, bold = false, color = INK, gapAfter = 2 }: Style = {},
): void {
  for (const paragraph of text.replaceAll('\t', ' ').split(/\r\n?|\n/)) {
    const script = /\p{Script=Devanagari}/u.test(paragraph) ? 'devanagari' : 'latin';
    pdf
      .font(FONTS[bold ? (`${script}Bold` as const) : script])
      .fontSize(size)
      .fillColor(color)
      .text(paragraph || ' ');
  }
  pdf.y += gapAfter;
}

function keepTogether(pdf: Pdf, height: number): void {
  if (pdf.y + height > pdf.page.height - MARGIN) pdf.addPage();
}

function heading(pdf: Pdf, text: string): void {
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

function amountRow(pdf: Pdf, label: string, paise: number): void {
  const top = pdf.y;
  pdf
    .font(FONTS.latinBold)
    .fontSize(10)
    .fillColor(INK)
    .text(formatPaise(paise), MARGIN, top, { width: 260, align: 'right' });
  pdf.y = top;
  write(pdf, label);
}

const inWords = (status: string): string =>
  status.charAt(0) + status.slice(1).toLowerCase().replaceAll('_', ' ');

function signatory(
  pdf: Pdf,
  role: string,
  person: Signatory & { actedBy?: string | null },
  when: (at: Date) => string,
): void {
  const { name, designation, status, timestamp, remarks, actedBy } = person;
  keepTogether(pdf, 60);
  write(pdf, role, { size: 8.5, color: MUTED, gapAfter: 0 });
  write(pdf, designation ? `${name}, ${designation}` : name, { bold: true, gapAfter: 0 });
  write(
    pdf,
    `${inWords(status)}${actedBy ? ` by ${actedBy}` : ''}${timestamp ? ` on ${when(timestamp)}` : ''}`,
    { gapAfter: 0 },
  );
  if (remarks) write(pdf, `“${remarks}”`, { color: MUTED, gapAfter: 0 });
  pdf.y += 9;
}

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

export function summaryPdf(summary: Summary, zone: string): Promise<Buffer> {
  const { requestNumber, title, description, claim, closingRemarks } = summary;
  const when = (at: Date): string =>
    DateTime.fromJSDate(at, { zone }).toFormat('d LLL yyyy, HH:mm', { locale: 'en-US' });
  const pdf = new PdfDocument({
    size: 'A4',
    margin: MARGIN,
    bufferPages: true,
    font: FONTS.latin,
    info: { Title: `Summary of ${requestNumber}` },
  });

  write(pdf, `Summary of ${requestNumber} · ${inWords(summary.status)}`, { color: MUTED });
  write(pdf, title, { size: 18, bold: true, gapAfter: 6 });
  if (description) write(pdf, description);
  if (claim) {
    heading(pdf, `Claim of ${claim.dealerName}`);
    amountRow(pdf, 'Proposed', claim.proposedBudget);
    amountRow(pdf, 'Approved', claim.approvedBudget);
    amountRow(pdf, 'Utilized', claim.utilizedBudget);
  }
  heading(pdf, 'People and decisions');
  signatory(pdf, 'Initiator', summary.initiator, when);
  for (const approver of summary.approvers)
    signatory(pdf, `Level ${approver.levelNumber} · ${approver.levelName}`, approver, when);
  if (closingRemarks) {
    heading(pdf, 'Closing remarks');
    write(pdf, closingRemarks);
    if (summary.isAiGenerated) write(pdf, 'Written by a language model.', { size: 8.5, color: MUTED });
  }
  numberPages(pdf, `${requestNumber} · Summarised on ${when(summary.createdAt)} · Times in ${zone}`);
  pdf.end();
  return buffer(pdf);
}
