// A new primary holds every acknowledged write, but its majority reads do not show the latest of them until
// it has committed a write of its own. So a call first waits for that, once after each election. If another
// election happens during the call, what it read may be too old, and it must end without an answer.
import type { Db, MongoClient } from 'mongodb';
import { withTimeout } from './time-limits.ts';

export class PrimaryChanged extends Error {}

export interface PrimaryWatch {
  /** Names the election that the current primary won. */
  election: () => string;
  /**
   * Waits until reads show every write that was acknowledged before the call. The function that it gives
   * throws `PrimaryChanged` if the primary has changed since.
   */
  untilCaughtUp: () => Promise<() => void>;
}

/** Call this before the client connects, so that it sees the first primary too. */
export function watchPrimary(client: MongoClient, database: Db, timeLimitMs: number): PrimaryWatch {
  let election = '';
  let caughtUp: Promise<unknown> | null = null;

  // The driver reports a new primary before it sends any query there.
  client.on('topologyDescriptionChanged', ({ newDescription }) => {
    const primary = [...newDescription.servers.values()].find(({ type }) => type === 'RSPrimary');
    const latest = primary?.electionId?.toHexString() ?? election;
    if (latest === election) return;
    election = latest;
    caughtUp = null;
  });

  // A linearizable read makes the primary commit an empty write. Unlike a real write, it also works for a MongoDB
  // user who may only read.
  function catchUp(): Promise<unknown> {
    const read = database
      .collection('settings')
      .findOne({ _id: 'formatVersion' as never }, { readConcern: 'linearizable', maxTimeMS: timeLimitMs });
    const waiting = withTimeout(timeLimitMs, read);
    waiting.catch(() => {
      if (caughtUp === waiting) caughtUp = null;
    });
    return waiting;
  }

  return {
    election: () => election,
    untilCaughtUp: async () => {
      let confirmed: string;
      do {
        confirmed = election;
        await (caughtUp ??= catchUp());
      } while (confirmed !== election);
      return () => {
        if (confirmed !== election) throw new PrimaryChanged('The primary changed during the call');
      };
    },
  };
}
