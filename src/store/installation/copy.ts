import { BSON, MongoClient, type Collection, type Document } from 'mongodb';
import { sum } from '../../domain/money.ts';

const BATCH_BYTES = 4_000_000;

/** These belong to the server, not to the data. */
const SERVER_DATABASES = ['admin', 'config', 'local'];

async function collectionsOn(client: MongoClient): Promise<Collection[]> {
  const { databases } = await client.db().admin().listDatabases();
  const own = databases.filter(({ name }) => !SERVER_DATABASES.includes(name));
  const collections = await Promise.all(own.map(({ name }) => client.db(name).collections()));
  return collections.flat().filter(({ collectionName }) => !collectionName.startsWith('system.'));
}

async function copyDocuments(
  source: Collection,
  target: Collection,
  onCopied: (count: number) => void,
): Promise<void> {
  let batch: Document[] = [];
  let bytes = 0;
  const flush = async (): Promise<void> => {
    if (batch.length > 0) await target.insertMany(batch);
    onCopied(batch.length);
    batch = [];
    bytes = 0;
  };
  // `promoteValues: false` keeps each number's BSON type, which would be lost in a JavaScript number.
  for await (const document of source.find({}, { promoteValues: false })) {
    batch.push(document);
    bytes += BSON.calculateObjectSize(document);
    if (bytes > BATCH_BYTES) await flush();
  }
  await flush();
}

/** Copies every document and index from one server to an empty one. Nothing may write meanwhile. */
export async function copyServer(
  sourceUri: string,
  targetUri: string,
  progress: (done: number, total: number) => void,
): Promise<number> {
  const from = new MongoClient(sourceUri);
  const to = new MongoClient(targetUri, { writeConcern: { w: 'majority' } });
  try {
    const sources = await collectionsOn(from);
    const counts = await Promise.all(sources.map((source) => source.countDocuments()));
    const total = sum(counts);
    let done = 0;
    for (const [position, source] of sources.entries()) {
      const target = await to.db(source.dbName).createCollection(source.collectionName);
      await copyDocuments(source, target, (count) => progress((done += count), total));
      const indexes = (await source.indexes()).filter(({ name }) => name !== '_id_');
      if (indexes.length > 0) await target.createIndexes(indexes.map(({ v, ...index }) => index));
      if ((await target.countDocuments()) !== counts[position])
        throw new Error(`The copy of ${source.collectionName} is not complete`);
    }
    return total;
  } finally {
    await Promise.all([from.close(), to.close()]);
  }
}
