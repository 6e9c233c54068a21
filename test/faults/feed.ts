// Follows the change feed as a client would, and compares what it got with the trails. It uses none of the product's code.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';

/** Polls from the start of the feed. `finish` reads what is left and gives all that was seen. */
export function followFeed(get, db) {
  const seen = [];
  let isOver = false;
  const isWaiting = async () =>
    (await db.collection('activities').findOne({ inOutbox: true })) ??
    (await db.collection('change_batches').findOne({ queuedAt: { $exists: true } }));

  async function poll() {
    for (let query = '', turn = 0; ; turn++) {
      const isLastRound = isOver;
      // The size varies, so that pages end at every place.
      const { data, page } = await get(`/changes?limit=${1 + ((turn * 37) % 200)}${query}`);
      seen.push(...data);
      query = `&cursor=${page.nextCursor}`;
      if (page.hasMore) continue;
      if (isLastRound) return seen;
      await sleep(100);
    }
  }
  const polling = poll();
  // A failure is reported by `finish`.
  polling.catch(() => undefined);

  return {
    async finish() {
      for (const giveUpAt = Date.now() + 120_000; (await isWaiting()) && Date.now() < giveUpAt;)
        await sleep(100);
      isOver = true;
      return polling;
    },
  };
}

function rowsByRequest(changes) {
  const rows = new Map();
  for (const { requestId, changeId, type, timestamp } of changes)
    rows.set(requestId, [...(rows.get(requestId) ?? []), `${changeId} ${type} ${timestamp}`]);
  return rows;
}

export async function checkFeed(db, changes) {
  const entries = await db
    .collection('activities')
    .find({}, { sort: { requestId: 1, sequence: 1 } })
    .map(({ _id, requestId, type, at }) => ({ changeId: _id, requestId, type, timestamp: at.toISOString() }))
    .toArray();
  const seen = rowsByRequest(changes);
  for (const [requestId, rows] of rowsByRequest(entries))
    expect(seen.get(requestId), `${requestId}: each change once, in order`).to.deep.equal(rows);
  expect(changes, 'changes in the feed').to.have.length(entries.length);
}
