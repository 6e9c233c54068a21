import { createReadStream, statSync } from 'node:fs';
import { readClaims } from '../src/files/claims-file.ts';
import { SetupError } from '../src/platform/setup-error.ts';
import { importClaims } from '../src/services/claims/import.ts';
import { counted, printable, progressBar, readablePath, printNote } from './terminal.ts';
import { withContext } from './with-context.ts';

async function* chunksWithProgress(path: string): AsyncGenerator<Buffer> {
  const progress = progressBar('Importing');
  const { size } = statSync(path);
  let done = 0;
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    yield chunk;
    progress((done += chunk.length), size);
  }
}

export function importClaimFile(file: string): Promise<void> {
  const path = readablePath(file);
  return withContext(async (context) => {
    const lines = readClaims(chunksWithProgress(path));
    const { imported, skipped, failed } = await importClaims(context, lines, (line, problem) =>
      printNote(printable(`Line ${line}: ${problem}`)),
    );
    if (imported + skipped + failed === 0) throw new SetupError('The file is empty.');
    console.log(
      `${counted(imported, 'claim')} imported, ${skipped.toLocaleString('en')} skipped as known, ${counted(failed, 'bad line')}.`,
    );
    if (failed > 0) process.exitCode = 1;
  });
}
