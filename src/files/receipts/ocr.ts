import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import Tesseract from 'tesseract.js';
import type { BillLine } from '../../domain/receipts/text.ts';
import { imageOf, type Picture } from './pictures.ts';

/** Without this path, Tesseract would fetch its model from the internet. */
const LANGUAGE_FOLDER = join(
  dirname(createRequire(import.meta.url).resolve('@tesseract.js-data/eng/package.json')),
  '4.0.0_best_int',
);

/** A narrow till receipt is scaled to this many pixels across, and a full sheet to at most twice as many. */
const ROLL_WIDTH = 900;
const MAX_HEIGHT = 5_000;
/** The blur grows with the enlargement, and would take minutes on a picture of a few pixels. */
const MAX_ENLARGEMENT = 8;

let engine: Promise<Tesseract.Worker> | undefined;

async function startEngine(): Promise<Tesseract.Worker> {
  const worker = await Tesseract.createWorker('eng', Tesseract.OEM.LSTM_ONLY, {
    langPath: LANGUAGE_FOLDER,
    cacheMethod: 'none',
  });
  // Treat the page as one block of text, so that a label and its amount stay on one line and are not split into
  // columns.
  await worker.setParameters({
    tessedit_pageseg_mode: Tesseract.PSM.SINGLE_BLOCK,
    tessedit_do_invert: '0',
    user_defined_dpi: '300',
  });
  return worker;
}

/** How a picture is resized for OCR: `zoom` scales it, and `stretch` then widens its letters. */
export interface Sizing {
  zoom: number;
  stretch: number;
}

/** Reads the text of a picture that is evenly lit and has no margins. */
export async function recognise(ink: Picture, { zoom, stretch }: Sizing): Promise<BillLine[]> {
  const isSheet = ink.height < 1.7 * ink.width;
  const wanted = isSheet ? Math.min(2 * ROLL_WIDTH, Math.max(ROLL_WIDTH, ink.width)) : ROLL_WIDTH;
  const scale = Math.min(zoom * Math.min(wanted / ink.width, MAX_ENLARGEMENT), MAX_HEIGHT / ink.height);
  const sideOf = (pixels: number): number => Math.max(1, Math.round(scale * pixels));
  const image = await imageOf(ink)
    .resize(sideOf(stretch * ink.width), sideOf(ink.height), { fit: 'fill' })
    .greyscale()
    .blur(0.4 * Math.max(1, scale))
    .normalise()
    .png({ compressionLevel: 0 })
    .toBuffer();
  const { data } = await (
    await (engine ??= startEngine())
  ).recognize(image, { rotateAuto: true }, { text: false, blocks: true });
  return (data.blocks ?? [])
    .flatMap(({ paragraphs }) => paragraphs.flatMap(({ lines }) => lines))
    .map(({ words }) => words.map(({ text, confidence }) => ({ text, confidence })));
}
