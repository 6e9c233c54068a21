import { LIMITS } from '../../domain/limits.ts';
import { readLines } from '../input/read-lines.ts';
import type { Source } from '../input/source.ts';
import { jsonEntries } from '../sheets/json-sheet.ts';
import { isWorkbook } from '../sheets/open-sheets.ts';
import { NO_COLUMNS } from '../tables/table-error.ts';
import { Warnings } from '../tables/warnings.ts';
import {
  entriesOfLines,
  entryOfJson,
  type ClaimEntry,
  type ClaimFile,
  type ClaimFileOptions,
} from './claim-entries.ts';
import { openClaimTable } from './claim-table.ts';

/**
 * Tells the three layouts apart: a table, JSON Lines of whole claims, or a JSON list of whole claims. A table can
 * be JSON too, but only a whole claim has a `proposal` object.
 */
async function layoutOf(source: Source): Promise<ClaimFile['unit']> {
  if (await isWorkbook(source)) return 'Row';
  let first: string | undefined;
  for await (const { line, text } of readLines(source.chunks(), LIMITS.workbookBytes)) {
    const content = text?.replace(/^[\s\ufeff]+/, '') ?? '';
    first ??= content === '' ? undefined : content;
    const hasProposal = /"proposal"\s*:\s*\{/.test(content);
    if (
      hasProposal &&
      content.startsWith('{') &&
      !first?.startsWith('[') &&
      !/^\{\s*"\w+"\s*:\s*\[/.test(first ?? '')
    )
      return 'Line';
    if (hasProposal && /^[[{]/.test(first ?? '')) return 'Entry';
    if (line === 200) break;
  }
  return 'Row';
}

async function* entriesOfList(source: Source): AsyncGenerator<ClaimEntry> {
  let row = 0;
  for await (const entry of jsonEntries(source)) yield entryOfJson(++row, JSON.stringify(entry));
}

/** Opens a table with one row a cost line, or JSON with one object a claim. */
export async function openClaimFile(source: Source, options: ClaimFileOptions): Promise<ClaimFile> {
  const unit = await layoutOf(source);
  if (unit === 'Row') return openClaimTable(source, options);
  async function* chunks(): AsyncGenerator<Buffer> {
    let done = 0;
    for await (const chunk of source.chunks()) {
      yield chunk;
      options.progress?.((done += chunk.length), source.size);
    }
  }
  const warnings = new Warnings();
  if (options.sheet ?? options.dates ?? options.map?.length)
    warnings.add(
      'This file has whole claims, so no choice of a sheet, of columns or of the order of dates applies.',
    );
  const entries = unit === 'Line' ? entriesOfLines(chunks()) : entriesOfList({ ...source, chunks });
  return { unit, rowCount: null, columns: NO_COLUMNS, warnings, entries };
}
