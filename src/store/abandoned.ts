import type { Document, MongoClient } from 'mongodb';

export const APP_NAME = 'claimflow';

const IDLE_MICROSECONDS = 500_000;

interface Operation {
  connectionId?: number;
  type?: string;
  lsid?: Document;
  transaction?: { timeInactiveMicros?: number };
}

/**
 * A process that is killed inside a transaction leaves it open, and MongoDB keeps its locks for a minute.
 * This aborts Claimflow's transactions whose connection is gone. Aborting a live one by mistake would only
 * cause a retry.
 */
export async function abortAbandoned(client: MongoClient): Promise<void> {
  const admin = client.db('admin');
  const stages = [
    { $currentOp: { idleConnections: true, idleSessions: true } },
    { $match: { appName: APP_NAME } },
  ];
  const operations = await admin.aggregate<Operation>(stages, { readConcern: 'local' }).toArray();
  const connected = new Set(
    operations.filter(({ type }) => type !== 'idleSession').map(({ connectionId }) => connectionId),
  );
  const abandoned = operations.filter(
    ({ connectionId, transaction }) =>
      !connected.has(connectionId) && (transaction?.timeInactiveMicros ?? 0) > IDLE_MICROSECONDS,
  );
  if (abandoned.length > 0)
    await admin.command({ killSessions: abandoned.map(({ lsid }) => ({ id: lsid?.id as unknown })) });
}

const SWEEP_EVERY_MS = 1_000;

/**
 * Aborts abandoned transactions while `work` runs. Use it for work that locks a whole collection, such as an
 * index build. Such work waits even for a transaction that only read, and every later query waits behind it.
 */
export async function whileAbortingAbandoned<T>(client: MongoClient, work: () => Promise<T>): Promise<T> {
  const sweeping = setInterval(() => void abortAbandoned(client).catch(() => undefined), SWEEP_EVERY_MS);
  try {
    return await work();
  } finally {
    clearInterval(sweeping);
  }
}
