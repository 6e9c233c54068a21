import { createHash } from 'node:crypto';
import { BSON } from 'mongodb';
import { batchesInBackup, inspectBackup } from '../../src/files/installation/backup-file.ts';

/** Two backups of the same data differ in their instant, so they are compared by a hash of their documents. */
export async function digestOfBackup(file, isLeftOut = () => false) {
  const hash = createHash('sha256');
  for await (const { collection, documents } of batchesInBackup(file, await inspectBackup(file)))
    for (const document of documents)
      if (!isLeftOut(collection, document)) hash.update(BSON.serialize({ collection, document }));
  return hash.digest('hex');
}
