/** A word of a bill. OCR gives its confidence from 0 to 100, and a PDF's own text has `CERTAIN`. */
interface Word {
  text: string;
  confidence: number;
}

export type BillLine = Word[];

export const CERTAIN = 101;

export const linesOfText = (text: string, confidence = CERTAIN): BillLine[] =>
  text.split(/[\r\n]+/).map((line) =>
    line
      .split(/\s+/)
      .filter(Boolean)
      .map((word) => ({ text: word, confidence })),
  );

export const isOwnText = (lines: BillLine[]): boolean =>
  lines.flat().every(({ confidence }) => confidence === CERTAIN);

export const textOfLine = (line: BillLine): string => line.map(({ text }) => text).join(' ');

/** Gives the lowest confidence among the words that a part of a line's text touches. */
export function confidenceAt(line: BillLine, start: number, length: number): number {
  let at = 0;
  const touched = line.filter(({ text }) => {
    const isTouched = at < start + length && start < at + text.length;
    at += text.length + 1;
    return isTouched;
  });
  return Math.min(CERTAIN, ...touched.map(({ confidence }) => confidence));
}

/** Counts the words that were clearly read. A picture that is on its side has almost none. */
export const clearWordsIn = (lines: BillLine[]): number =>
  lines.flat().filter(({ text, confidence }) => confidence >= 80 && /[a-z]{3}/i.test(text)).length;
