// No one font has all Indian scripts, and PDFKit keeps no common baseline between fonts. So text is split by
// script here, broken into lines, and drawn piece by piece.
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../platform/package.ts';

export interface Style {
  size: number;
  bold: boolean;
  color: string;
}

const SCRIPTS = [
  'Devanagari',
  'Bengali',
  'Gujarati',
  'Gurmukhi',
  'Oriya',
  'Tamil',
  'Telugu',
  'Kannada',
  'Malayalam',
];
const PATTERNS = SCRIPTS.map((script) => [script, new RegExp(`\\p{Script=${script}}`, 'u')] as const);

/** Joiners, marks and the full stops that the Indian scripts share stay in the font of the letter before. */
const FOLLOWS = /[\p{Script=Inherited}\u0964\u0965]/u;

const FONTS = join(PACKAGE_ROOT, 'dist', 'fonts/');

/** Gives the file of a script's font. The script '' has Latin letters, figures and signs. */
export const fontOf = (script: string, bold: boolean): string =>
  `${FONTS}NotoSans${script}_${bold ? '700Bold' : '400Regular'}.ttf`;

interface Piece {
  script: string;
  text: string;
}

function piecesOf(text: string): Piece[] {
  if (/^[ -~₹·]*$/.test(text)) return [{ script: '', text }];
  const pieces: Piece[] = [];
  for (const character of text) {
    const last = pieces.at(-1);
    const own = PATTERNS.find(([, pattern]) => pattern.test(character))?.[0] ?? '';
    const script = FOLLOWS.test(character) ? (last?.script ?? own) : own;
    if (last?.script === script) last.text += character;
    else pieces.push({ script, text: character });
  }
  return pieces;
}

function widthOf(pdf: PDFKit.PDFDocument, text: string, { size, bold }: Style): number {
  return piecesOf(text).reduce(
    (width, piece) => width + pdf.font(fontOf(piece.script, bold)).fontSize(size).widthOfString(piece.text),
    0,
  );
}

const letters = new Intl.Segmenter();

/** Breaks a paragraph between words, or between the letters of a word that is wider than a line. */
export function linesOf(pdf: PDFKit.PDFDocument, paragraph: string, width: number, style: Style): string[] {
  const lines = [''];
  let used = 0;
  for (const word of paragraph.split(/(?<= )/)) {
    const parts =
      widthOf(pdf, word.trimEnd(), style) > width
        ? Array.from(letters.segment(word), ({ segment }) => segment)
        : [word];
    for (const part of parts) {
      if (used > 0 && used + widthOf(pdf, part.trimEnd(), style) > width) {
        lines.push('');
        used = 0;
      }
      lines.push(`${lines.pop() ?? ''}${part}`);
      used += widthOf(pdf, part, style);
    }
  }
  return lines.map((line) => line.trimEnd());
}

/** Indian scripts reach further above and below the line. */
export const heightOf = (line: string, { size }: Style): number =>
  size * (piecesOf(line).some(({ script }) => script) ? 1.6 : 1.36);

/** Draws one line from `left`, or if `right` is given so that it ends there. It does not move the cursor. */
export function drawLine(
  pdf: PDFKit.PDFDocument,
  line: string,
  { left, right, top }: { left: number; right?: number; top: number },
  style: Style,
): void {
  const { x, y } = pdf;
  let start = right === undefined ? left : right - widthOf(pdf, line, style);
  for (const { script, text } of piecesOf(line)) {
    pdf.font(fontOf(script, style.bold)).fontSize(style.size).fillColor(style.color);
    pdf.text(text, start, top + 1.07 * style.size, { lineBreak: false, baseline: 'alphabetic' });
    start += pdf.widthOfString(text);
  }
  Object.assign(pdf, { x, y });
}
