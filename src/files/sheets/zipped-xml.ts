import iconv from 'iconv-lite';
import { SaxesParser } from 'saxes';
import { fromBufferPromise } from 'yauzl';
import { LIMITS } from '../../domain/limits.ts';
import { wideEncodingOf } from '../decode.ts';

export type Attributes = Partial<Record<string, string>>;

/** Tags come without their namespace prefix. `text` is what stood since the last tag. */
export interface XmlHandlers {
  open?: (tag: string, attributes: Attributes) => void;
  close?: (tag: string, text: string) => void;
}

export interface Zip {
  sizeOf: (name: string) => number | undefined;
  /** Streams a part as text. A part that is missing gives nothing. */
  textOf: (name: string) => AsyncGenerator<string>;
}

/** Letter case and the direction of slashes in a part's name do not count. */
export async function openZip(bytes: Buffer): Promise<Zip> {
  const zip = await fromBufferPromise(bytes);
  const entries = new Map<string, Parameters<typeof zip.openReadStreamPromise>[0]>();
  for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
  return {
    sizeOf: (name) => entries.get(name.toLowerCase())?.uncompressedSize,
    textOf: async function* (name) {
      const entry = entries.get(name.toLowerCase());
      if (!entry) return;
      if (entry.uncompressedSize > LIMITS.sheetBytes)
        throw new Error(`a part of it unpacks to more than ${LIMITS.sheetBytes} bytes`);
      let decoder: { write: (bytes: Buffer) => string } | undefined;
      for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>)
        yield (decoder ??= iconv.getDecoder(wideEncodingOf(chunk) ?? 'utf8')).write(chunk);
    },
  };
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** Nothing in a workbook is this long, and the parser would hold all of it. */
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

export async function readXml(zip: Zip, name: string, handlers: XmlHandlers): Promise<void> {
  const read = xmlReader(handlers);
  for await (const piece of zip.textOf(name)) read(piece);
}
