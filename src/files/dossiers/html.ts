// Text is escaped wherever it is put, unless it was made by one of these functions. So a user's text stays text.
import escape from 'escape-html';

export interface Html {
  markup: string;
}

/** What is absent or false is left out. */
export type Part = Html | string | number | false | null | undefined | Part[];

export function markupOf(part: Part): string {
  if (Array.isArray(part)) return part.map(markupOf).join('');
  if (part === false || part === null || part === undefined) return '';
  return typeof part === 'object' ? part.markup : escape(String(part));
}

const BLOCKS = new Set(['h1', 'h2', 'h3', 'p', 'tr', 'table']);

export const tag = (name: string, ...parts: Part[]): Html => ({
  markup: `<${name}>${markupOf(parts)}</${name}>${BLOCKS.has(name) ? '\n' : ''}`,
});

export const link = (path: string, text: string): Html => ({
  markup: `<a href="${escape(encodeURI(path))}">${escape(text)}</a>`,
});

const cells = (name: 'th' | 'td', parts: Part[]): Html[] => parts.map((part) => tag(name, part));

export const table = <Row>(rows: Row[], columns: Record<string, (row: Row) => Part>): Html =>
  tag(
    'table',
    tag('tr', cells('th', Object.keys(columns))),
    rows.map((row) =>
      tag(
        'tr',
        cells(
          'td',
          Object.values(columns).map((cellOf) => cellOf(row)),
        ),
      ),
    ),
  );

/** A table of labelled values, without those that are empty. */
export const facts = (pairs: [label: string, value: Part][]): Html =>
  tag(
    'table',
    pairs.map(([label, value]) => markupOf(value) !== '' && tag('tr', tag('th', label), tag('td', value))),
  );
