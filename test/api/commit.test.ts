import { expect } from 'chai';
import { conflict, refuse } from '../../src/domain/refusal.ts';
import { newEvent } from '../../src/domain/workflows/event.ts';
import { callerById } from '../../src/services/access/callers.ts';
import { inTransaction } from '../../src/store/database/db.ts';
import { writeTogether } from '../../src/store/database/write-together.ts';
import { commitCommand } from '../../src/store/requests/commit.ts';
import { loadRequest } from '../../src/store/requests/load.ts';
import { pendingWriteOf } from '../../src/store/requests/pending-write.ts';
import { pluck } from '../support/client.ts';
import { openRequest } from '../support/requests.ts';
import { useService } from '../support/service.ts';

describe('commands that arrive together', () => {
  const t = useService();
  before(() => t.manager.post('/budgets', { budgetCode: 'FULL', name: 'Full', amount: 1 }));
  const refusedCharge = {
    budgetCode: 'FULL',
    post: () => refuse(conflict('BUDGET_EXCEEDED', 'It is full.')),
  };

  /** Makes a comment on a new request, ready to be committed. */
  async function commentItem(fields = {}) {
    const before = await loadRequest(t.db, (await openRequest(t, ['lead'])).requestId);
    const { actor } = await callerById(t.context, t.asha.userId);
    const events = [newEvent('COMMENT_ADDED', actor, { remarks: 'Once' })];
    const write = pendingWriteOf(before, { request: before, events }, new Date());
    return { write, idempotencyRecord: null, ...fields };
  }
  const isSaved = async ({ write: { after } }) =>
    (await loadRequest(t.db, after.workflow.requestId)).trailHash === after.trailHash;
  const outdate = ({ write }) =>
    t.asha.post(`/workflows/${write.after.workflow.requestId}/comments`, { text: 'First' });
  const outcomesOf = (db, items) =>
    Promise.all(
      items.map((item) => commitCommand(db, item).catch((error) => error.refusal?.code ?? error.code)),
    );

  it('are tried again ahead of later commands, although those never stop coming', async () => {
    const many = (count) => Promise.all(Array.from({ length: count }, () => commentItem()));
    const [crowd, later] = [await many(30), await many(30)];
    const saves = [];
    let isOver = false;
    // Each of the later commands hands in the next while it is being saved, so the process is never idle.
    const extraWrites = () => {
      if (!isOver && later.length > 0) saves.push(commitCommand(t.db, { ...later.pop(), extraWrites }));
    };
    const first = commitCommand(t.db, { ...later.pop(), extraWrites });
    crowd[0].charge = refusedCharge;
    const outcomes = await outcomesOf(t.db, crowd);
    isOver = true;
    await Promise.all([first, ...saves]);
    expect(outcomes).to.deep.equal(['BUDGET_EXCEEDED', ...Array(29).fill(true)]);
    expect(saves.length).to.be.within(1, 15);
  });

  for (const way of ['as this server takes them', 'one collection at a time'])
    describe(`and are written ${way}`, () => {
      const dbOf = () => (way.startsWith('as') ? t.db : { ...t.db, writesInOneCommand: false });

      it('fail only where a budget refuses, and start over where the refused request has changed', async () => {
        const items = [];
        for (const charge of [undefined, undefined, refusedCharge, undefined, refusedCharge, refusedCharge])
          items.push(await commentItem({ charge }));
        await outdate(items[5]);
        expect(await outcomesOf(dbOf(), items)).to.deep.equal([
          true,
          true,
          'BUDGET_EXCEEDED',
          true,
          'BUDGET_EXCEEDED',
          false,
        ]);
        expect(await Promise.all(items.map(isSaved))).to.deep.equal([true, true, false, true, false, false]);
      });

      it('share a transaction if they arrive during another', async () => {
        const transactions = [];
        const extraWrites = ({ id, serverSession }) =>
          void transactions.push(`${id.id} ${serverSession.txnNumber}`);
        const items = [];
        while (items.length < 5) items.push(await commentItem({ extraWrites }));
        expect(await outcomesOf(dbOf(), items)).to.deep.equal(Array(5).fill(true));
        expect(transactions.map((name) => name === transactions[1])).to.deep.equal([
          false,
          true,
          true,
          true,
          true,
        ]);
      });

      it('store null for what is undefined, at any depth', async () => {
        const collection = t.db.database.collection('scratch');
        const at = new Date();
        await collection.insertOne({ _id: way, due: at });
        const update = { $set: { due: undefined, lines: [{ note: undefined, at }] } };
        const write = { namespace: collection.namespace, name: 'updateOne', filter: { _id: way }, update };
        expect(await inTransaction(t.db, (session) => writeTogether(dbOf(), [write], session))).to.equal(
          true,
        );
        expect(await collection.findOne({ _id: way })).to.deep.equal({
          _id: way,
          due: null,
          lines: [{ note: null, at }],
        });
      });

      it('tell a request that has changed from a key that is taken, and save the others', async () => {
        const idempotencyRecord = {
          _id: way,
          fingerprint: 'f',
          body: '{}',
          etag: null,
          createdAt: new Date(),
        };
        const items = [];
        for (const fields of [{ idempotencyRecord }, {}, {}, { idempotencyRecord }, {}])
          items.push(await commentItem(fields));
        await outdate(items[2]);
        const db = dbOf();
        expect(await commitCommand(db, items[0])).to.equal(true);
        expect(await outcomesOf(db, items.slice(1))).to.deep.equal([true, false, 11000, true]);
        expect(await Promise.all(items.map(isSaved))).to.deep.equal([true, true, false, false, true]);
        const trail = await t.asha.get(`/workflows/${items[2].write.after.workflow.requestId}/activities`);
        expect(pluck(trail, 'remarks')).to.include('First').and.not.include('Once');
      });
    });
});
