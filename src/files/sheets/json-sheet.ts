import { JSONParser } from '@streamparser/json';
import { messageOf } from '../../domain/refusal.ts';
import { isObject } from '../../domain/values.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { readText } from '../input/read-lines.ts';
import { bytesSource, type Source } from '../input/source.ts';
import { numberCell } from './number-cell.ts';
import { cellsOf, textCell, type Cell, type Sheet, type SheetRow } from './sheet.ts';

/** Streams the entries of a JSON list, of an object that holds one such list, or of JSON Lines. */
export async function* jsonEntries(source: Source): AsyncGenerator {
  const entries: unknown[] = [];
  const listNames = new Set<unknown>();
  let parser: JSONParser | undefined;
  try {
    for await (const piece of readText(source)) {
      parser ??= Object.assign(
        new JSONParser({ paths: [pathOfEntries(piece)], keepStack: false, separator: '' }),
        {
          onValue: ({ value, parent, stack }: Parameters<JSONParser['onValue']>[0]) => {
            const isWrapped = stack.length === 2;
            if (isWrapped && !(Array.isArray(parent) && isObject(value))) return;
            if (isWrapped && listNames.add(stack[1]?.key).size > 1)
              throw new SetupError(
                'The JSON must be a list of objects, or an object that holds one such list.',
              );
            entries.push(value);
          },
        },
      );
      // A whole list can be on one line, so it is fed to the parser in chunks, to keep few entries in memory. The
      // chunks are bytes, because the parser copes with a cut inside a character only then.
      for await (const chunk of bytesSource(Buffer.from(piece)).chunks()) {
        parser.write(chunk);
        yield* entries.splice(0);
      }
    }
    if (parser?.isEnded === false) parser.end();
  } catch (error) {
    throw error instanceof SetupError
      ? error
      : new SetupError(`The file is not valid JSON: ${messageOf(error).slice(0, 200)}.`);
  }
}

/**
 * Gives the JSON path of the entries, judging by how the file starts: a list, an object that wraps a list, or JSON
 * Lines. A list inside a claim's `proposal` or `completion` does not make that claim a wrapper.
 */
function pathOfEntries(start: string): string {
  if (/^\s*\[/.test(start)) return '$.*';
  const firstList = start.search(/":\s*\[\s*\{/);
  const before = start.slice(0, firstList);
  return firstList >= 0 && !/"(proposal|completion)"|\}\s*\{/.test(before) ? '$.*.*' : '$';
}

function jsonCell(value: unknown): Cell | null {
  if (typeof value === 'number') return numberCell(value, undefined, false);
  if (typeof value === 'string' || typeof value === 'boolean') return textCell(String(value));
  return value === null || value === undefined
    ? null
    : { text: '…', fault: 'must be text or a number, not a list or an object' };
}

const MOST_FIELDS = 16_384;

/** The header is row 0, and has every field that any entry has. */
export async function jsonSheet(source: Source): Promise<Sheet> {
  const columns = new Map<string, number>();
  for await (const entry of jsonEntries(source)) {
    for (const name of isObject(entry) ? Object.keys(entry) : [])
      if (!columns.has(name)) columns.set(name, columns.size);
    if (columns.size > MOST_FIELDS)
      throw new SetupError(`The entries have more than ${MOST_FIELDS} different fields.`);
  }
  async function* rows(): AsyncGenerator<SheetRow> {
    yield { row: 0, cells: cellsOf([...columns.keys()], textCell) };
    let row = 0;
    for await (const entry of jsonEntries(source)) {
      if (!isObject(entry)) throw new SetupError(`Entry ${row + 1} of the list is not an object.`);
      const cells = new Map<number, Cell>();
      for (const [name, value] of Object.entries(entry)) {
        const cell = jsonCell(value);
        if (cell) cells.set(columns.get(name) ?? 0, cell);
      }
      yield { row: ++row, cells };
    }
  }
  return { name: '', isHidden: false, rows };
}
