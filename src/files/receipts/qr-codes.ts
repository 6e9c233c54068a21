import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';
import { imageOf, pixelsOf, type Picture } from './pictures.ts';

// Hand the library its WebAssembly file from the installed package, or it would fetch that from the internet.
const wasm = readFileSync(createRequire(import.meta.url).resolve('zxing-wasm/reader/zxing_reader.wasm'));
prepareZXingModule({ overrides: { wasmBinary: new Uint8Array(wasm).buffer } });

export async function qrCodesIn(picture: Picture): Promise<string[]> {
  const { data, width, height } = await pixelsOf(imageOf(picture).ensureAlpha());
  const pixels = {
    data: new Uint8ClampedArray(data.buffer, data.byteOffset, data.length),
    width,
    height,
    colorSpace: 'srgb',
  } as const;
  return (await readBarcodes(pixels, { formats: ['QRCode'], tryInvert: false, maxNumberOfSymbols: 4 })).map(
    ({ text }) => text,
  );
}
