import decodeHeic from 'heic-decode';
import sharp, { type Sharp } from 'sharp';
import { LIMITS } from '../../domain/limits.ts';

sharp.concurrency(1);
sharp.cache(false);

/** Decoded pixels, already turned by the orientation that the file records. The bill may still be on its side. */
export interface Picture {
  data: Buffer;
  width: number;
  height: number;
  channels: 1 | 2 | 3 | 4;
}

/** This is enough for OCR of a bill that fills a third of a photo. */
const WORKING_PIXELS = 9_000_000;
const PREVIEW_SIDE = 1_600;
const PAPER_WINDOW = 7;

export const imageOf = ({ data, ...raw }: Picture): Sharp => sharp(data, { raw, limitInputPixels: false });

export async function pixelsOf(image: Sharp): Promise<Picture> {
  const {
    data,
    info: { width, height, channels },
  } = await image.raw().toBuffer({ resolveWithObject: true });
  return { data, width, height, channels };
}

function assertPixels({ width, height }: { width: number; height: number }): void {
  if (width * height > LIMITS.receiptPixels)
    throw new Error(`It has more than ${LIMITS.receiptPixels / 1e6} megapixels`);
}

async function heicImage(buffer: Buffer): Promise<Sharp> {
  const [first] = await decodeHeic.all({ buffer });
  if (!first) throw new Error('It holds no picture');
  // Each picture knows its size before it is decoded, although the library's types do not say so.
  assertPixels(first as typeof first & { width: number; height: number });
  const { data, width, height } = await first.decode();
  return imageOf({ data: Buffer.from(data.buffer), width, height, channels: 4 });
}

export async function decodePicture(bytes: Buffer, contentType: string): Promise<Picture> {
  const image = contentType.startsWith('image/hei')
    ? await heicImage(bytes)
    : sharp(bytes, { limitInputPixels: false, failOn: 'error' });
  const size = (await image.metadata()).autoOrient;
  assertPixels(size);
  const width = Math.max(
    1,
    Math.round(size.width * Math.min(1, Math.sqrt(WORKING_PIXELS / (size.width * size.height)))),
  );
  return pixelsOf(
    image.autoOrient().resize({ width }).flatten({ background: 'white' }).toColourspace('srgb'),
  );
}

export const turned = (picture: Picture, degrees: number): Promise<Picture> =>
  degrees === 0 ? Promise.resolve(picture) : pixelsOf(imageOf(picture).rotate(degrees));

/** A till's roll is long, so a preview is limited in its width and less so in its height. */
export const previewOf = (picture: Picture): Promise<Buffer> =>
  imageOf(picture)
    .resize({ width: PREVIEW_SIDE, height: 2 * PREVIEW_SIDE, fit: 'inside', withoutEnlargement: true })
    .jpeg({ quality: 70 })
    .toBuffer();

/** Divides each pixel by the brightness around it, which takes out shadows and the colour of the paper. */
export async function evenlyLit(picture: Picture): Promise<Picture> {
  const grey = await pixelsOf(imageOf(picture).greyscale());
  const { data, width, height } = grey;
  // The median filter fails on a picture that is smaller than its window, so no side is shrunk below that.
  const coarseSide = (side: number): number => Math.max(PAPER_WINDOW, Math.ceil(side / 12));
  const coarse = await pixelsOf(
    imageOf(grey)
      .resize(coarseSide(width), coarseSide(height), { fit: 'fill' })
      .median(PAPER_WINDOW)
      .greyscale(),
  );
  const paper = (
    await pixelsOf(imageOf(coarse).resize({ width, height, fit: 'fill', kernel: 'linear' }).greyscale())
  ).data;
  for (let at = 0; at < data.length; at++)
    data[at] = Math.min(255, (255 * (data[at] ?? 0)) / ((paper[at] ?? 0) + 1));
  return grey;
}

const INK_BELOW = 170;

/** Cuts off the margins of an evenly lit picture, as far as they hold almost no ink. */
export function withoutMargins(picture: Picture): Sharp {
  const { data, width, height } = picture;
  const columns = new Uint32Array(width);
  const rows = new Uint32Array(height);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) {
      if ((data[y * width + x] ?? 0) >= INK_BELOW) continue;
      columns[x] = (columns[x] ?? 0) + 1;
      rows[y] = (rows[y] ?? 0) + 1;
    }
  function inked(counts: Uint32Array): [start: number, length: number] {
    const stray = counts.reduce((total, count) => total + count, 0) / 300;
    const marginOf = (ordered: Uint32Array): number => {
      let seen = 0;
      return Math.max(
        0,
        ordered.findIndex((count) => (seen += count) > stray) - Math.ceil(counts.length / 30),
      );
    };
    const start = marginOf(counts);
    return [start, Math.max(1, counts.length - start - marginOf(counts.toReversed()))];
  }
  const [left, inkWidth] = inked(columns);
  const [top, inkHeight] = inked(rows);
  return imageOf(picture).extract({ left, top, width: inkWidth, height: inkHeight }).greyscale();
}

const HASHED_SIDE = 64;
const KEPT_WAVES = 16;

/**
 * Gives a perceptual hash of 256 bits, in hex. Each bit is the sign of one low frequency of the picture's cosine
 * transform, so resizing or compressing the picture hardly changes it.
 */
export async function pictureHashOf(picture: Picture): Promise<string> {
  const { data } = await pixelsOf(
    imageOf(picture).resize(HASHED_SIDE, HASHED_SIDE, { fit: 'fill' }).greyscale(),
  );
  const waves = Array.from({ length: KEPT_WAVES }, (_wave, frequency) =>
    Array.from({ length: HASHED_SIDE }, (_value, at) =>
      Math.cos(((at + 0.5) * (frequency + 1) * Math.PI) / HASHED_SIDE),
    ),
  );
  const strengths = waves.flatMap((down) =>
    waves.map((across) =>
      data.reduce(
        (total, value, at) =>
          total + value * (across[at % HASHED_SIDE] ?? 0) * (down[Math.floor(at / HASHED_SIDE)] ?? 0),
        0,
      ),
    ),
  );
  return BigInt(`0b${strengths.map((strength) => (strength > 0 ? 1 : 0)).join('')}`)
    .toString(16)
    .padStart(64, '0');
}
