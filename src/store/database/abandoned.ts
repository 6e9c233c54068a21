import type { Document, MongoClient } from 'mongodb';
import { hasCode } from '../../platform/setup-error.ts';

export const APP_NAME = 'claimflow';

/**
 * A transaction counts as abandoned only after it has been idle this long. On a sharded cluster the time is longer,
 * because one `mongos` cannot see whether a client is still connected to another.
 */
const IDLE_MICROSECONDS = { replicaSet: 500_000, cluster: 2_000_000 };

interface Operation {
  connectionId?: number;
  type?: string;
  lsid?: Document;
  transaction?: { timeInactiveMicros?: number };
}

async function sweep(client: MongoClient): Promise<void> {
  const admin = client.db('admin');
  const operationsOn = (localOps: boolean): Promise<Operation[]> =>
    admin
      .aggregate<Operation>(
        [
          { $currentOp: { idleConnections: true, idleSessions: true, localOps } },
          { $match: { appName: APP_NAME } },
        ],
        { readConcern: 'local' },
      )
      .toArray();
  const isCluster = (await admin.command({ hello: 1 })).msg === 'isdbgrid';
  // On a cluster the router has the clients' connections, and the shards have the locks.
  const local = await operationsOn(true);
  const connected = new Set(
    local.filter(({ type }) => type !== 'idleSession').map(({ connectionId }) => connectionId),
  );
  const sessionOf = ({ lsid }: Operation): string => String(lsid?.id);
  const alive = new Set(local.filter(({ connectionId }) => connected.has(connectionId)).map(sessionOf));
  const abandoned = (isCluster ? await operationsOn(false) : local).filter(
    (operation) =>
      !alive.has(sessionOf(operation)) &&
      (operation.transaction?.timeInactiveMicros ?? 0) >
        IDLE_MICROSECONDS[isCluster ? 'cluster' : 'replicaSet'],
  );
  if (abandoned.length > 0)
    await admin.command({ killSessions: abandoned.map(({ lsid }) => ({ id: lsid?.id as unknown })) });
}

/** MongoDB's code for a missing right, and Atlas's for a command that it does not allow. */
const NOT_ALLOWED = [13, 8000];

const sweeps = new WeakMap<MongoClient, Promise<void>>();

/**
 * A process that is killed inside a transaction leaves it open, and MongoDB keeps its locks for a minute.
 * This aborts Claimflow's transactions whose connection is gone. Aborting a live one by mistake would only
 * cause a retry. Callers share a sweep that is under way, because it is costly and many may wait for one lock.
 */
export function abortAbandoned(client: MongoClient): Promise<void> {
  const shared =
    sweeps.get(client) ??
    sweep(client).then(
      () => void sweeps.delete(client),
      (error: unknown) => {
        // Where sessions may not be listed or ended, the finished sweep is kept, so that no call waits for another.
        // MongoDB then frees the locks itself, after a minute.
        if (!NOT_ALLOWED.some((code) => hasCode(error, code))) sweeps.delete(client);
      },
    );
  sweeps.set(client, shared);
  return shared;
}

const SWEEP_EVERY_MS = 1_000;

/**
 * Aborts abandoned transactions while `work` runs. Use it for work that locks a whole collection, such as an
 * index build. Such work waits even for a transaction that only read, and every later query waits behind it.
 */
export async function whileAbortingAbandoned<T>(client: MongoClient, work: () => Promise<T>): Promise<T> {
  const sweeping = setInterval(() => void abortAbandoned(client), SWEEP_EVERY_MS);
  try {
    return await work();
  } finally {
    clearInterval(sweeping);
  }
}
