import { buffer } from 'node:stream/consumers';
import iconv from 'iconv-lite';
import { SaxesParser } from 'saxes';
import { fromBufferPromise } from 'yauzl';
import { LIMITS } from '../../domain/limits.ts';
import { wideEncodingOf } from '../input/decode.ts';

export type Attributes = Partial<Record<string, string>>;

/** Tags come without their namespace prefix. `text` is what stood since the last tag. */
export interface XmlHandlers {
  open?: (tag: string, attributes: Attributes) => void;
  close?: (tag: string, text: string) => void;
}

export interface Zip {
  /** The names of its parts, in lower case. */
  names: string[];
  has: (name: string) => boolean;
  bytesOf: (name: string, maxBytes: number) => Promise<Buffer>;
  /** Streams a part as text. A part that is missing gives nothing. */
  textOf: (name: string, maxBytes?: number) => AsyncGenerator<string>;
}

/** Letter case and the direction of slashes in a part's name do not count. */
export async function openZip(bytes: Buffer): Promise<Zip> {
  // Some programs write wrong sizes into a zip file, so the bytes are counted as they are unpacked.
  const zip = await fromBufferPromise(bytes, { validateEntrySizes: false });
  const entries = new Map<string, Parameters<typeof zip.openReadStreamPromise>[0]>();
  for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
  async function* chunksOf(name: string, maxBytes: number): AsyncGenerator<Buffer> {
    const entry = entries.get(name.toLowerCase());
    if (!entry) return;
    let unpacked = 0;
    for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      if ((unpacked += chunk.length) > maxBytes)
        throw new Error(`its part ${name} unpacks to more than ${maxBytes} bytes`);
      yield chunk;
    }
  }
  return {
    names: [...entries.keys()],
    has: (name) => entries.has(name.toLowerCase()),
    bytesOf: (name, maxBytes) => buffer(chunksOf(name, maxBytes)),
    textOf: async function* (name, maxBytes = LIMITS.sheetBytes) {
      let decoder: { write: (bytes: Buffer) => string } | undefined;
      for await (const chunk of chunksOf(name, maxBytes))
        yield (decoder ??= iconv.getDecoder(wideEncodingOf(chunk) ?? 'utf8')).write(chunk);
    },
  };
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** The parser keeps all text between two tags in memory, so it is limited. No real workbook comes near this. */
const LONGEST_TEXT = 5_000_000;

/** Gives a function that takes a document piece by piece. */
export function xmlReader({ open, close }: XmlHandlers): (piece: string) => void {
  const parser = new SaxesParser({ position: false, xmlns: false });
  let text = '';
  let sinceTag = 0;
  const addText = (more: string): void => void (text += more);
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', ({ name, attributes }) => {
    text = '';
    sinceTag = 0;
    open?.(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    close?.(localName(name), text);
    text = '';
  });
  return (piece) => {
    if ((sinceTag += piece.length) > LONGEST_TEXT) throw new Error('one of its cells is too long');
    parser.write(piece);
  };
}

/** Reads a whole part. It has a lower size limit than a sheet, because the callers keep its content in memory. */
export async function readXml(zip: Zip, name: string, handlers: XmlHandlers): Promise<void> {
  const read = xmlReader(handlers);
  for await (const piece of zip.textOf(name, LIMITS.workbookBytes)) read(piece);
}
