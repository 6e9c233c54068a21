import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { writeBackup } from '../../src/files/installation/backup-file.ts';

describe('A backup file', () => {
  let folder;
  before(async () => (folder = await mkdtemp(join(tmpdir(), 'claimflow-backup-'))));
  after(() => rm(folder, { recursive: true }));

  it('does not replace a file that appears while it is written, and leaves no draft', async () => {
    const path = join(folder, 'monday');
    async function* records() {
      await writeFile(path, 'another');
      yield* [];
    }
    const refusal = await writeBackup(path, { claimflowFormat: 1 }, records()).catch((error) => error);
    expect(refusal.message).to.include('No backup was made').and.include('in the meantime');
    expect(await readFile(path, 'utf8')).to.equal('another');
    expect(await readdir(folder)).to.deep.equal(['monday']);
  });
});
