import { expect } from 'chai';
import { inventClaims } from '../../scripts/samples/claims.ts';
import { seeded } from '../../scripts/samples/random.ts';
import { sum } from '../../src/domain/money.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { dispatchEvents } from '../../src/services/messages/dispatch.ts';
import { planWithBlocks } from '../../src/store/blocks/load.ts';
import { ALL_IDS } from '../../src/store/blocks/spans.ts';
import {
  amountCondition,
  categoryCondition,
  idCondition,
  textCondition,
} from '../../src/store/claims/conditions.ts';
import { findThroughBlocks, sortOf } from '../../src/store/claims/through-blocks.ts';
import { allOf } from '../../src/store/database/filters.ts';
import { atOneInstant } from '../../src/store/database/snapshot.ts';
import { pluck } from '../support/client.ts';
import { claimAt, openRequest } from '../support/requests.ts';
import { DEALERS, emailOf, useService } from '../support/service.ts';

describe('totals and searches from the blocks', () => {
  const t = useService();
  const FILE = [
    ...inventClaims(seeded(31), {
      count: 1_200,
      dealerCodes: pluck(Object.values(DEALERS), 'dealerCode'),
      initiatorEmails: [emailOf('asha')],
      since: new Date('2025-03-31'),
      before: new Date('2025-04-02'),
    }),
  ];
  const QUERIES = [
    '',
    'status=PENDING',
    'region=South&overspent=false',
    'overspent=true',
    `pendingWith=${emailOf('lead')}`,
    'underBudget=ROOT',
    'settlementState=AWAITING_INVOICE&from=2025-04-01',
    'category=venue,sound&categoryAmount[gt]=9000',
    'utilizedBudget[gte]=50000000',
  ];

  const queriesWithRows = new Set();

  async function expectExact(reader = t.manager) {
    for (const query of QUERIES) {
      const figures = (await reader.all(`/dealer-claims?${query}`)).map(
        ({ budgetTracking, settlementState }) => ({
          ...budgetTracking,
          unpaidAmount: settlementState === 'SETTLED' ? 0 : budgetTracking.payableAmount,
        }),
      );
      if (figures.length > 0) queriesWithRows.add(query);
      const total = (figure) => sum(figures.map((each) => Math.round(each[figure] * 100))) / 100;
      expect(await reader.get(`/dealer-claims/totals?${query}`), query).to.deep.equal({
        claims: figures.length,
        approvedBudget: total('approvedBudget'),
        utilizedBudget: total('utilizedBudget'),
        payableAmount: total('payableAmount'),
        unpaidAmount: total('unpaidAmount'),
        recoveredAmount: 0,
      });
    }
  }
  /** So few claims never make an index costly, so the blocks are asked directly. */
  async function expectSamePages() {
    const middle = (await t.manager.get(`/dealer-claims/${FILE[600].requestNumber}`)).requestId;
    const filters = [
      [],
      [textCondition('status', { facet: 'status' }, ['CANCELLED', 'PENDING'])],
      [categoryCondition(['venue']), amountCondition('approvedBudget', { gt: 40_000_00 })],
      ...['$gt', '$gte', '$lt', '$lte'].map((operator) => [idCondition(operator, middle)]),
    ];
    for (const conditions of filters)
      for (const order of ['id', 'amount'])
        for (const isFalling of [true, false]) {
          const wanted = { order, isFalling, rows: 26 };
          const options = { sort: sortOf(wanted), limit: 26, projection: { _id: 1 } };
          expect(await findThroughBlocks(t.db, conditions, wanted, { _id: 1 }))
            .to.deep.equal(
              await t.db.driver.claims.find(allOf(pluck(conditions, 'filter')), options).toArray(),
            )
            .and.have.length(26);
        }
  }
  const plan = () => atOneInstant(t.db, (session) => planWithBlocks(t.db, ALL_IDS, session));
  const found = async (q) => pluck(await t.manager.all(`/workflows?q=${q}`), 'title');

  it('are exact while an import waits for the worker, and after it', async () => {
    await t.stopWorker();
    await t.import(FILE);
    expect(await plan()).to.equal(null);
    await expectExact();
    await t.startWorker().then(t.caughtUp);
    expect(await plan()).to.deep.include({ liveSpans: [] });
    await expectSamePages();
    await expectExact();
  });

  it('show a change at each step of its way into a block', async () => {
    await t.manager.post('/budgets', { budgetCode: 'ROOT', name: 'Root', amount: 1e9 });
    await t.manager.post('/budgets', { budgetCode: 'LEAF', name: 'Leaf', amount: 1e9, parentCode: 'ROOT' });
    const waiting = await claimAt(t, 3, { budgetCode: 'LEAF' });
    const draft = await openRequest(t, ['lead'], { title: 'Before', draft: true });
    await t.caughtUp().then(t.stopWorker);

    await waiting.approve();
    await claimAt(t, 3);
    await claimAt(t, 5, { proposed: 1, spent: 2 });
    await claimAt(t, 6, { title: 'Vast', proposed: 60_000_000, spent: 60_000_000 });
    const { requestNumber } = FILE.find(({ status, settled }) => status === 'APPROVED' && !settled);
    await t.manager.post(`/dealer-claims/${requestNumber}/withdraw`, { reason: 'Forged' });
    await t.asha.patch(draft.path, { title: 'Chairs for Zürich' });
    await t.asha.post(`${draft.path}/submit`);
    for (const step of [
      () => undefined,
      () => dispatchEvents(t.context),
      () => t.startWorker().then(t.caughtUp),
    ]) {
      await step();
      expect((await plan()).blocks).not.to.have.length(0);
      await expectSamePages();
      await expectExact();
      expect([await found('IRS FOR ZÜ'), await found('Before')]).to.deep.equal([['Chairs for Zürich'], []]);
    }
    await expectExact(t.lead);
    expect([...queriesWithRows]).to.have.members(QUERIES);
  });

  it('are read on a snapshot that later writes do not reach', async () => {
    const counts = await atOneInstant(t.db, async (snapshot) => {
      const count = () => t.db.driver.workflows.countDocuments({}, snapshot);
      return [await count(), await openRequest(t, ['lead']).then(count)];
    });
    expect(counts[1]).to.equal(counts[0]);
  });

  it('find any part of a number or title, and nothing across two of them', async () => {
    const everyRequest = await t.manager.all('/workflows');
    for (const text of ['old-117', '199', 'e', 'no such words'])
      expect(await found(text), text).to.have.members(
        everyRequest
          .filter(({ requestNumber, title }) => `${requestNumber}\n${title}`.toLowerCase().includes(text))
          .map(({ title }) => title),
      );
    expect(await found('old-117')).not.to.have.length(0);
    expect(await found(`${FILE[5].requestNumber} ${FILE[5].title}`)).to.deep.equal([]);
  });

  it('are checked by verify, and mended by a rebuild', async () => {
    for (const damage of [
      () => t.db.driver.blocks.updateOne({ month: '2025-04' }, { $set: { text: 'lost' } }),
      () => t.db.driver.blocks.deleteOne({ month: '2025-04' }),
    ]) {
      await damage();
      expect((await verify(t.context)).faults).to.deep.equal([
        'Search blocks of 2025-04: they disagree with the requests',
      ]);
      await t.admin.post('/kpis/refresh').then(t.caughtUp);
    }
  });
});
