import iconv from 'iconv-lite';
import { LIMITS } from '../../domain/limits.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { decodeNarrow, wideEncodingOf } from './decode.ts';
import type { Source } from './source.ts';

export interface TextLine {
  line: number;
  /** Null if the line is longer than the limit. */
  text: string | null;
}

/** Streams a file's lines, whatever its encoding and line ends, holding no more than one in memory. */
export async function* readLines(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  mostLength: number,
): AsyncGenerator<TextLine> {
  let decoder: { write: (bytes: Buffer) => string } | undefined;
  let isWide = false;
  let pending = '';
  let line = 0;
  let isTooLong = false;
  let endedInReturn = false;

  function finish(raw: string): TextLine {
    const fits = !isTooLong && raw.length <= mostLength;
    isTooLong = false;
    // Unless the file is UTF-16 or UTF-32, bytes are kept as Latin-1 until their line is complete. Only then
    // is their encoding detected.
    return {
      line: ++line,
      text: !fits
        ? null
        : isWide || !/[\x80-\xff]/.test(raw)
          ? raw
          : decodeNarrow(Buffer.from(raw, 'latin1')),
    };
  }

  for await (const chunk of chunks) {
    if (!decoder) {
      const wide = wideEncodingOf(chunk);
      isWide = wide !== null;
      decoder = wide ? iconv.getDecoder(wide) : { write: (bytes) => bytes.toString('latin1') };
    }
    const text = decoder.write(chunk);
    const [first = '', ...others] = (endedInReturn ? text.replace(/^\n/, '') : text).split(/\r\n?|\n/);
    endedInReturn = text.endsWith('\r');
    pending += first;
    for (const next of others) {
      yield finish(pending);
      pending = next;
    }
    if (pending.length > mostLength) [pending, isTooLong] = ['', true];
  }
  if (pending !== '' || isTooLong) yield finish(pending);
}

/** Streams a text file in pieces that end at a line's end. */
export async function* readText(source: Source): AsyncGenerator<string> {
  let piece = '';
  for await (const { line, text } of readLines(source.chunks(), LIMITS.workbookBytes)) {
    if (text === null) throw new SetupError(`Line ${line} is longer than ${LIMITS.workbookBytes} bytes.`);
    // DOS tools end a file with Ctrl-Z, and files that were joined have a byte-order mark inside.
    piece += `${text.replaceAll('\x1a', '').replace(/^\ufeff+/, '')}\n`;
    if (piece.length < 65_536) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}

export async function firstTextOf(source: Source): Promise<string> {
  for await (const piece of readText(source)) return piece;
  return '';
}
