import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import jwt from 'jsonwebtoken';
import { prepareZXingModule, writeBarcode } from 'zxing-wasm/writer';
import { drawBill } from '../../scripts/samples/bills.ts';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { pdfPages } from '../../src/files/receipts/pdf-pages.ts';
import { imageOf } from '../../src/files/receipts/pictures.ts';

export const SHOP_GSTIN = inventedGstin('KA', 77);

/** Unless told otherwise it is for 1,000 and 18% GST. */
export const billPdf = (fields = {}) =>
  drawBill({
    shop: 'Lotus Tent Services',
    gstin: SHOP_GSTIN,
    number: 'LT-2041',
    date: '14/11/2025',
    items: [
      ['Tent hire', 600_00],
      ['Chairs and tables', 400_00],
    ],
    gstPercent: 18,
    ...fields,
  });

/** Gives the bill as a sharp image, for a test to turn, shrink and save. */
export const billPicture = async (fields) =>
  imageOf(await (await pdfPages(await billPdf(fields)))[0].picture());

export const irnOf = (gstin, number, year = '2025-26') =>
  createHash('sha256').update(`${gstin}${year}INV${number}`).digest('hex');

export async function eInvoiceCode(privateKey, fields) {
  const data = {
    DocTyp: 'INV',
    DocDt: '14/11/2025',
    Irn: irnOf(fields.SellerGstin, fields.DocNo),
    ...fields,
  };
  prepareZXingModule({
    overrides: {
      wasmBinary: readFileSync(createRequire(import.meta.url).resolve('zxing-wasm/writer/zxing_writer.wasm')),
    },
  });
  const { image } = await writeBarcode(
    jwt.sign({ data: JSON.stringify(data) }, privateKey, { algorithm: 'RS256' }),
    { format: 'QRCode', scale: 6 },
  );
  return Buffer.from(await image.arrayBuffer());
}
