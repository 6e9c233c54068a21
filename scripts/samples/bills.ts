import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { formatPaise, shareOf, sum, type Paise } from '../../src/domain/money.ts';
import { fontOf } from '../../src/files/pdf/text.ts';

export interface InventedBill {
  shop: string;
  gstin: string;
  number: string;
  /** As the shop prints it, such as 14/11/2026. */
  date: string;
  items: [description: string, paise: Paise][];
  gstPercent: number;
  /** A PNG, such as an e-invoice's QR code. */
  code?: Buffer;
}

/** Draws a GST bill as a PDF with real text, so that it can be read without OCR. Its last line says it is invented. */
export function drawBill({
  shop,
  gstin,
  number,
  date,
  items,
  gstPercent,
  code,
}: InventedBill): Promise<Buffer> {
  const pdf = new PDFDocument({ size: [300, 330 + 18 * items.length + (code ? 230 : 0)], margin: 24 });
  const figureOf = (paise: Paise): string => formatPaise(paise).slice(1);
  function row(label: string, value: string): void {
    const { y } = pdf;
    pdf.text(label, 24, y).text(value, 24, y, { align: 'right' }).moveDown(0.2);
  }
  const taxable = sum(items.map(([, paise]) => paise));
  const halfGst = shareOf(taxable, gstPercent, 200);
  pdf.font(fontOf('', true)).fontSize(14).text(shop, { align: 'center' });
  pdf
    .font(fontOf('', false))
    .fontSize(10)
    .text(`Market Road, Mysuru\nGSTIN: ${gstin}\nTAX INVOICE`, { align: 'center' })
    .moveDown();
  row(`Bill No: ${number}`, `Date: ${date}`);
  pdf.moveDown();
  for (const [description, paise] of items) row(description, figureOf(paise));
  pdf.moveDown(0.5);
  row('Sub Total', figureOf(taxable));
  if (gstPercent > 0) for (const tax of ['CGST', 'SGST']) row(`${tax} ${gstPercent / 2}%`, figureOf(halfGst));
  pdf.font(fontOf('', true)).fontSize(12);
  row('Grand Total', formatPaise(taxable + 2 * halfGst));
  pdf
    .font(fontOf('', false))
    .fontSize(9)
    .moveDown()
    .text('Thank you. This sample bill is invented.', { align: 'center' });
  if (code) pdf.image(code, 45, pdf.y + 10, { width: 210 });
  pdf.end();
  return buffer(pdf);
}
