import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { SetupError } from '../../platform/setup-error.ts';

type WideEncoding = 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

const NOT_TEXT: [start: string, advice: string][] = [
  ['1f8b', 'is compressed with gzip. Unpack it first'],

  ['25504446', 'is a PDF, not text'],
];

/**
 * Detects UTF-16 and UTF-32 by the byte-order mark or by where the zero bytes fall. Gives null for UTF-8 and
 * code pages.
 */
export function wideEncodingOf(head: Buffer): WideEncoding | null {
  const start = head.subarray(0, 4).toString('hex');
  const [, advice] = NOT_TEXT.find(([magic]) => start.startsWith(magic)) ?? [];
  if (advice) throw new SetupError(`The file ${advice}.`);
  if (/^(fffe0000|..000000)/.test(start)) return 'utf-32le';
  if (/^(0000feff|000000..)/.test(start)) return 'utf-32be';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  return /^(feff|00)/.test(start) ? 'utf-16be' : null;
}

// Matches signs that bytes are not Windows-1252 text: four accented letters in a row, or a UTF-8 character.
const NOT_WESTERN = /[\x80-\x9f\xa1-\xff]{4}|[\xc2-\xc5][\x80-\xbf]|[\xe0\xe2][\x80-\xbf]{2}/;

/**
 * This character replaces bytes that could not be read. Readers refuse text that holds it, rather than store
 * a guess.
 */
export const UNREADABLE = '\ufffd';
export const UNREADABLE_ADVICE =
  'holds a character that is neither UTF-8 nor Windows-1252; save the file as UTF-8';

/**
 * Text that is not valid UTF-8 is read as Windows-1252, which Excel saves in India and the West, if it looks
 * like Western text.
 */
export const decodeNarrow = (bytes: Buffer): string =>
  iconv.decode(bytes, isUtf8(bytes) || NOT_WESTERN.test(bytes.toString('latin1')) ? 'utf8' : 'windows-1252');
