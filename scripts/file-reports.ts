import { createReadStream, mkdtempSync, rmSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileSource, type Source } from '../src/files/input/source.ts';
import { NO_COLUMNS, unreadableOf } from '../src/files/tables/table-error.ts';
import type { TableOptions } from '../src/files/tables/table.ts';
import { SetupError } from '../src/platform/setup-error.ts';
import type { FileNotes } from '../src/services/imports/uploads.ts';
import type { SyncOptions } from '../src/services/people/roster.ts';
import { printable, printNote, readablePath } from './terminal.ts';

// What the commands that read a file have in common.

export interface FileOptions extends TableOptions, SyncOptions {
  dryRun?: boolean;
  json?: boolean;
}

/** A pipe can be read only once, so it is copied to a file first. */
export async function sourceAt(file: string): Promise<Source> {
  const path = readablePath(file);
  if (statSync(path).isFile()) return fileSource(path);
  const folder = mkdtempSync(join(tmpdir(), 'claimflow-pipe-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  await writeFile(join(folder, 'input'), createReadStream(path));
  return fileSource(join(folder, 'input'));
}

export function printWarnings(warnings: string[]): void {
  for (const warning of warnings) printNote(printable(`Warning: ${warning}`));
}

/** A command prints these before it saves anything. */
export function printFileNotes({ columns: { used, ignored }, warnings }: FileNotes): void {
  const pairs = Object.entries(used).map(([header, field]) =>
    header === field ? field : `"${header}" as ${field}`,
  );
  if (pairs.length > 0) printNote(printable(`Columns used: ${pairs.join(', ')}.`));
  if (ignored.length > 0)
    printNote(printable(`Columns ignored: ${ignored.map((header) => `"${header}"`).join(', ')}.`));
  printWarnings(warnings);
}

/** With `--json`, even a file that cannot be read at all gets a report, in which `counts` are zero. */
export async function reportingUnreadable(
  { json, dryRun = false }: FileOptions,
  counts: string[],
  work: () => Promise<void>,
): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof SetupError) || !json) throw error;
    const zeros = Object.fromEntries(['rows', ...counts].map((name) => [name, 0]));
    console.log(
      JSON.stringify({
        ...zeros,
        dryRun,
        problems: [{ message: error.message }],
        problemCount: 1,
        columns: unreadableOf(error).columns ?? NO_COLUMNS,
        warnings: [],
      }),
    );
    process.exitCode = 1;
  }
}
