import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import type { Dossier } from '../../domain/dossiers/dossier.ts';
import type { DossierFile } from '../../domain/dossiers/files.ts';
import { zipOf, type Content, type ZipEntry } from '../output/zip.ts';
import { dossierPage } from './dossier-page.ts';

export interface DataFile extends ZipEntry {
  /** Says what it holds, on the dossier's page. */
  what: string;
}

/** Streams a JSON array, a value at a time. */
export async function* jsonList<T>(
  pages: AsyncIterable<T[]> | T[][],
  present: (value: T) => unknown,
): AsyncGenerator<string> {
  let separator = '';
  yield '[';
  for await (const values of pages)
    for (const value of values) {
      yield `${separator}\n${JSON.stringify(present(value), null, 2)}`;
      separator = ',';
    }
  yield '\n]\n';
}

/**
 * `SHA256SUMS` comes last, and has the form that `sha256sum -c` reads. It gives each attachment the checksum that it
 * was attached with, also one that is absent, so that the check does not pass while anything is lacking.
 */
export function dossierZip(
  dossier: Dossier,
  { zone, data, bytesOf }: { zone: string; data: DataFile[]; bytesOf: (file: DossierFile) => Content },
): Readable {
  const sums: string[] = [];
  async function* summed({ path, content }: ZipEntry): AsyncGenerator<string | Uint8Array> {
    const hash = createHash('sha256');
    for await (const piece of content) {
      hash.update(piece);
      yield piece;
    }
    sums.push(`${hash.digest('hex')}  ${path}\n`);
  }
  function* entries(): Generator<ZipEntry> {
    for (const entry of [{ path: 'dossier.html', content: dossierPage(dossier, data, zone) }, ...data])
      yield { path: entry.path, content: summed(entry) };
    for (const file of dossier.files) {
      if (!file.absence) yield { path: file.path, content: bytesOf(file), isPacked: true };
      sums.push(`${file.sha256}  ${file.path}\n`);
    }
    yield { path: 'SHA256SUMS', content: [sums.join('')] };
  }
  return zipOf(entries());
}
