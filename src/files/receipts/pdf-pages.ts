import { PDFiumLibrary } from '@hyzyla/pdfium';
import { LIMITS } from '../../domain/limits.ts';
import { imageOf, pixelsOf, type Picture } from './pictures.ts';

export interface PdfPage {
  text: string;
  picture: () => Promise<Picture>;
}

/** Each page is rendered with this many pixels, which gives an A4 page about 200 dots an inch. */
const RENDERED_PIXELS = 4_000_000;

export async function pdfPages(bytes: Uint8Array): Promise<PdfPage[]> {
  const document = await (await PDFiumLibrary.init()).loadDocument(bytes);
  if (document.getPageCount() > LIMITS.receiptPages)
    throw new Error(`It has more than ${LIMITS.receiptPages} pages`);
  return Array.from({ length: document.getPageCount() }, (_page, index) => ({
    text: document.getPage(index).getText(),
    picture: async () => {
      const page = document.getPage(index);
      const { originalWidth, originalHeight } = page.getOriginalSize();
      const { data, width, height } = await page.render({
        scale: Math.sqrt(RENDERED_PIXELS / (originalWidth * originalHeight)),
        render: 'bitmap',
      });
      return pixelsOf(
        imageOf({ data: Buffer.from(data), width, height, channels: 4 }).flatten({ background: 'white' }),
      );
    },
  }));
}
