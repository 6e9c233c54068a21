import type { Document, MongoClient } from 'mongodb';
import { printNote } from '../terminal.ts';

const BATCH = 1_000;

/** The time that the driver alone takes to insert what the importer stored, under the same indexes. */
export async function rawInsertSeconds(client: MongoClient): Promise<number> {
  printNote('Inserting the same documents with the raw driver…');
  const scratch = client.db('raw_insert');
  await scratch.dropDatabase();
  let ms = 0;
  for (const name of ['workflow_requests', 'dealer_claims', 'activities']) {
    const source = client.db().collection(name);
    const target = scratch.collection(name, { writeConcern: { w: 'majority' } });
    await target.createIndexes((await source.indexes()).filter((index) => index.name !== '_id_'));
    const batch: Document[] = [];
    const flush = async (): Promise<void> => {
      const startedAt = performance.now();
      if (batch.length > 0) await target.insertMany(batch.splice(0), { ordered: false });
      ms += performance.now() - startedAt;
    };
    for await (const document of source.find({}, { batchSize: BATCH }))
      if (batch.push(document) === BATCH) await flush();
    await flush();
  }
  await scratch.dropDatabase();
  return ms / 1000;
}
