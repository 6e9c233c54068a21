import { expect } from 'chai';
import { inventClaims } from '../../scripts/samples/claims.ts';
import { seeded } from '../../scripts/samples/random.ts';
import { DAY_MS, dayOf, daysBetween } from '../../src/domain/calendar/days.ts';
import { sum } from '../../src/domain/money.ts';
import { totalsFromBlocks } from '../../src/store/blocks/totals.ts';
import { blockTestsOf } from '../../src/store/claims/conditions.ts';
import { CLAIM_FILTERS } from '../../src/store/claims/filter-table.ts';
import { conditionsOf } from '../../src/store/claims/filters.ts';
import { findThroughBlocks } from '../../src/store/claims/through-blocks.ts';
import { totalClaims } from '../../src/store/claims/totals.ts';
import { allOf } from '../../src/store/database/filters.ts';
import { pluck } from '../support/client.ts';
import { claimAt, openOwnClaim, programmeOn } from '../support/requests.ts';
import { DEALERS, emailOf, useService } from '../support/service.ts';

const zone = 'Asia/Kolkata';
const now = new Date(Date.now() + 60 * DAY_MS);

const sameAs = (valueOf) => (model) =>
  valueOf(model) && [[valueOf(model)], (claim) => valueOf(claim) === valueOf(model)];
const atLeast = (valueOf) => (model) => [
  { gte: valueOf(model) },
  (claim) => valueOf(claim) >= valueOf(model),
];
const flag = (isSet) => (model) => [isSet(model), (claim) => isSet(claim) === isSet(model)];
const expensesOf = (claim) => claim.completion?.expenses ?? [];
const spentOn = (claim, category) =>
  sum(
    pluck(
      expensesOf(claim).filter((line) => line.category === category),
      'amountPaise',
    ),
  );
const openedOn = (claim) => dayOf(claim.createdAt, zone);
const unpaidDays = (claim) =>
  claim.settlementState.startsWith('AWAITING')
    ? daysBetween(dayOf(claim.decidedAt, zone), dayOf(now, zone))
    : 0;

/** For each filter: a value that a given claim matches, if there is one, and what that value means in plain code. */
const MEANINGS = {
  externalId: sameAs((claim) => claim.externalId),
  field: ({ fields }) =>
    fields?.bikes && [{ bikes: [fields.bikes] }, (claim) => claim.fields?.bikes === fields.bikes],
  // Of the claims here, only the imported ones have no template, and only they have nobody as their lead.
  templateCode: (model) =>
    model.departmentLead && [['DEALER_CLAIM'], (claim) => claim.departmentLead !== null],
  pendingWith: ({ pendingWithIds: [userId] }) =>
    userId && [['me'], (claim) => claim.pendingWithIds.includes(userId)],
  dealerCode: sameAs((claim) => claim.dealer.code),
  state: sameAs((claim) => claim.dealer.state),
  region: sameAs((claim) => claim.dealer.region),
  category: (model) => {
    const [{ category } = {}] = expensesOf(model);
    return category && [[category], (claim) => pluck(expensesOf(claim), 'category').includes(category)];
  },
  categoryAmount: (model) => {
    const [{ category } = {}] = expensesOf(model);
    return category && atLeast((claim) => spentOn(claim, category))(model);
  },
  utilizedBudget: atLeast((claim) => claim.budgetTracking.utilizedBudget),
  approvedBudget: atLeast((claim) => claim.budgetTracking.approvedBudget),
  status: sameAs((claim) => claim.status),
  activityType: sameAs((claim) => claim.activityType),
  settlementState: sameAs((claim) => claim.settlementState),
  budgetCode: sameAs((claim) => claim.budgetCode),
  underBudget: ({ budgetPath }) =>
    budgetPath && [[budgetPath[0]], (claim) => claim.budgetPath?.includes(budgetPath[0])],
  programmeCode: sameAs((claim) => claim.programmeCode),
  overspent: flag(({ budgetTracking }) => budgetTracking.variance < 0),
  q: ({ title }) => [title, (claim) => ` ${claim.title}`.includes(` ${title}`)],
  breached: flag(({ dueAt }) => dueAt !== null && dueAt <= now),
  daysSinceApproval: (model) => unpaidDays(model) > 90 && ['over 90', (claim) => unpaidDays(claim) > 90],
  waitingAt: ({ levelName }) => levelName && [levelName, (claim) => claim.levelName === levelName],
  daysWaiting: ({ currentLevel }) => currentLevel && ['over 30', (claim) => claim.currentLevel !== null],
  without: ({ budgetCode }) => !budgetCode && [['budget'], (claim) => !claim.budgetCode],
  // The other bases change what `from` and `to` mean, and are tested with the KPIs.
  dateBasis: () => ['opened', () => true],
  from: (model) => [openedOn(model), (claim) => openedOn(claim) >= openedOn(model)],
  to: (model) => [openedOn(model), (claim) => openedOn(claim) <= openedOn(model)],
};

describe('every filter of the table', () => {
  const t = useService();
  let claims;

  before(async () => {
    const since = new Date(Date.now() - 40 * DAY_MS);
    const people = {
      dealerCodes: pluck(Object.values(DEALERS), 'dealerCode'),
      initiatorEmails: ['asha', 'boss'].map(emailOf),
    };
    await t.import([
      ...inventClaims(seeded(41), {
        count: 200,
        ...people,
        since,
        before: new Date(since.getTime() + 4 * DAY_MS),
      }),
    ]);
    await t.manager.post('/budgets', { budgetCode: 'ROOT', name: 'Root', amount: 1e9 });
    await t.manager.post('/budgets', { budgetCode: 'LEAF', name: 'Leaf', amount: 1e8, parentCode: 'ROOT' });
    await t.manager.post('/programmes', programmeOn('LEAF'));
    const { name, levels } = await t.admin.get('/templates/DEALER_CLAIM');
    await t.admin.put('/templates/DEALER_CLAIM', {
      name,
      levels,
      fields: [{ key: 'bikes', label: 'Bikes', type: 'NUMBER' }],
    });
    for (const [level, budgetCode] of [[1], [3, 'ROOT'], [3, 'LEAF'], [5, 'LEAF']])
      await claimAt(t, level, { budgetCode, fields: { bikes: level }, externalId: `${budgetCode} ${level}` });
    await openOwnClaim(t, 'ON-LEAF');
    await t.caughtUp();
    claims = await t.db.driver.claims.find({}, { sort: { _id: 1 } }).toArray();
  });

  const totalsOf = (some) => ({
    claims: some.length,
    approvedBudget: sum(some.map(({ budgetTracking }) => budgetTracking.approvedBudget)),
    utilizedBudget: sum(some.map(({ budgetTracking }) => budgetTracking.utilizedBudget)),
    payableAmount: sum(some.map(({ budgetTracking }) => budgetTracking.payableAmount)),
    unpaidAmount: sum(some.map((claim) => (claim.settledOn ? 0 : claim.budgetTracking.payableAmount))),
    recoveredAmount: 0,
  });

  async function expectSameEveryWay(query, context, matches) {
    const label = JSON.stringify([query, context.scope]);
    const conditions = conditionsOf(query, context);
    const ids = pluck(matches, '_id');
    // The planner may start from the index of any condition, so each is tried.
    for (const leader of [null, ...conditions.filter(({ lead }) => lead)]) {
      const filters = conditions.map((each) => (each === leader && each.lead.filter) || each.filter);
      const options = { hint: leader?.lead.index ?? '_id_', sort: { _id: 1 }, projection: { _id: 1 } };
      expect(
        pluck(await t.db.driver.claims.find(allOf(filters), options).toArray(), '_id'),
        label,
      ).to.deep.equal(ids);
    }
    expect(await totalClaims(t.db, conditions), label).to.include(totalsOf(matches));

    const tests = blockTestsOf(conditions);
    expect(tests !== null, label).to.equal(Object.keys(query).every((name) => CLAIM_FILTERS[name].inBlocks));
    if (!tests) return;
    const page = await findThroughBlocks(
      t.db,
      conditions,
      { order: 'id', isFalling: false, rows: 500 },
      { _id: 1 },
    );
    expect(pluck(page, '_id'), label).to.deep.equal(ids);
    // A filter on days cuts through no block, so the claims themselves have nothing to add.
    expect(await totalsFromBlocks(t.db, tests, () => totalsOf([])), label).to.deep.equal(totalsOf(matches));
  }

  for (const [position, name] of Object.keys(CLAIM_FILTERS).entries())
    it(`finds the same claims by the blocks, by each index and by a plain scan: ${name}`, async () => {
      expect(MEANINGS, 'Say here what the filter means').to.have.property(name);
      const random = seeded(42 + position);
      const models = claims.filter(MEANINGS[name]);
      expect(models, 'Open a claim here that the filter finds').not.to.have.length(0);
      for (let round = 0; round < 8; round++) {
        const model = random.pick(models);
        const names = Object.keys(MEANINGS).filter(
          (other) => other === name || (round > 1 && random.next() < 0.12 && MEANINGS[other](model)),
        );
        const asked = [...names, ...(names.includes('categoryAmount') ? ['category'] : [])].map((each) => [
          each,
          ...MEANINGS[each](model),
        ]);
        const scope = {
          userId: random.pick(model.viewerIds.filter((id) => !id.startsWith('region:'))),
          dealerIds: [],
          coveringFor: [],
          claimsIn: ['ALL', [], 'ALL', [random.pick(claims).dealer.region]][round % 4],
          seesCustom: false,
        };
        const matches = claims.filter(
          (claim) =>
            (scope.claimsIn === 'ALL' ||
              scope.claimsIn.includes(claim.dealer.region) ||
              claim.viewerIds.includes(scope.userId)) &&
            asked.every(([, , holds]) => holds(claim)),
        );
        expect(matches).to.include(model);
        const wantedFields = [['bikes', [model.fields?.bikes]]];
        const context = { scope, now, zone, pendingWithIds: model.pendingWithIds.slice(0, 1), wantedFields };
        await expectSameEveryWay(Object.fromEntries(asked), context, matches);
      }
    });
});
