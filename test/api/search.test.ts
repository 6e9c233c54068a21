import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { ACTIVITY_TYPES, CATEGORIES, inventClaims } from '../../scripts/samples/claims.ts';
import { seeded } from '../../scripts/samples/random.ts';
import { scopeOf } from '../../src/domain/access/scope.ts';
import { actorFor } from '../../src/services/access/callers.ts';
import { searchClaims } from '../../src/store/claims/search.ts';
import { userById } from '../../src/store/people/users.ts';
import { badFields, pluck, refused } from '../support/client.ts';
import { claimAt } from '../support/requests.ts';
import { servers, skipBecause } from '../support/servers.ts';
import { DEALERS, emailOf, useService } from '../support/service.ts';

const paise = (rupees) => Math.round(rupees * 100);
const total = (amounts) => amounts.reduce((sum, amount) => sum + paise(amount), 0) / 100;
const PLACES = Object.fromEntries(Object.values(DEALERS).map((dealer) => [dealer.dealerCode, dealer]));

const FILE = [
  ...inventClaims(seeded(21), {
    count: 1_500,
    dealerCodes: Object.keys(PLACES),
    initiatorEmails: ['asha', 'boss'].map(emailOf),
    since: new Date('2024-12-10'),
    before: new Date('2025-06-20'),
  }),
];

/** What the service should make of each line, worked out plainly. */
const MODEL = FILE.map((claim) => {
  const proposed = total(pluck(claim.proposal.costBreakup, 'amount'));
  const expenses = claim.completion?.expenses ?? [];
  const day = new Date(Date.parse(claim.createdAt) + 5.5 * 3_600_000).toISOString().slice(0, 10);
  return {
    ...claim,
    ...PLACES[claim.dealerCode],
    day,
    expenses,
    proposedBudget: proposed,
    approvedBudget: claim.status === 'APPROVED' ? proposed : 0,
    utilizedBudget: total(pluck(expenses, 'amount')),
    spentOn: (category) =>
      total(
        pluck(
          expenses.filter((line) => line.category === category),
          'amount',
        ),
      ),
  };
});

/** Pairs of a query and what it means. */
function filtersFrom(random) {
  const category = random.pick(CATEGORIES);
  const activityType = random.pick(ACTIVITY_TYPES);
  const dealer = random.pick(Object.values(PLACES));
  const { utilizedBudget: edge, day: from } = random.pick(MODEL);
  const { day: other } = random.pick(MODEL);
  const to = other > from ? other : from;
  const min = random.integer(1_000, 20_000);
  const has = (claim) => claim.expenses.some((line) => line.category === category);
  return [
    [`region=${dealer.region.toUpperCase()}`, (claim) => claim.region === dealer.region],
    [
      `state=${dealer.state.toLowerCase()}&state=KA,Goa`,
      (claim) => [dealer.state, 'Karnataka'].includes(claim.state),
    ],
    [`from=${from}&to=${to}`, (claim) => from <= claim.day && claim.day <= to],
    [`dealerCode=${dealer.dealerCode}`, (claim) => claim.dealerCode === dealer.dealerCode],
    [`activityType=${activityType}`, (claim) => claim.activityType === activityType],
    random.pick([
      [`category=${category.toUpperCase()}`, has],
      [`category=${category}&categoryAmount[gte]=${min}`, (claim) => claim.spentOn(category) >= min],
    ]),
    random.pick([
      ['status=REJECTED,CANCELLED', (claim) => claim.status !== 'APPROVED'],
      ['settlementState=AWAITING_INVOICE', (claim) => claim.status === 'APPROVED' && !claim.settled],
    ]),
    random.pick([
      [`utilizedBudget[gt]=${edge}`, (claim) => claim.utilizedBudget > edge],
      [`utilizedBudget[lte]=${edge}`, (claim) => claim.utilizedBudget <= edge],
    ]),
    [
      `approvedBudget[gte]=${min}&approvedBudget[lt]=${min * 3}`,
      (claim) => claim.approvedBudget >= min && claim.approvedBudget < min * 3,
    ],
  ];
}

function chosen(random, filters, share) {
  const some = filters.filter(() => random.next() < share);
  return {
    query: some.map(([query]) => `${query}&`).join(''),
    matches: MODEL.filter((claim) => some.every(([, holds]) => holds(claim))),
  };
}

describe('filters and KPIs on seeded random claims', () => {
  const t = useService();
  before(async () => {
    await t.import(FILE);
    await t.caughtUp();
  });

  it('finds the rows of a plain calculation, in order, page by page, for whoever asks', async () => {
    const random = seeded(22);
    let paged = 0;
    for (let round = 0; round < 120; round++) {
      const { query, matches } = chosen(random, filtersFrom(random), 0.25);
      const sort = random.pick(['-createdAt', 'createdAt', 'utilizedBudget', '-utilizedBudget']);
      const [reader, sees] = random.pick([
        [t.manager, () => true],
        [t.boss, (claim) => claim.initiatorEmail === t.boss.email],
        [t.rival, (claim) => claim.dealerCode === 'RE-TN-003'],
      ]);
      const rising = matches
        .filter(sees)
        .sort((one, other) => (sort.endsWith('Budget') ? one.utilizedBudget - other.utilizedBudget : 0));
      const path = `/dealer-claims?${query}sort=${sort}`;
      if (rising.length > 7) paged++;
      expect(
        pluck(await reader.all(path, Math.max(7, Math.ceil(rising.length / 8))), 'requestNumber'),
        path,
      ).to.deep.equal(pluck(sort[0] === '-' ? rising.toReversed() : rising, 'requestNumber'));
      expect((await reader.page(`${path}&total=true`)).page.total, path).to.equal(rising.length);
      expect(await reader.get(`/dealer-claims/totals?${query}`)).to.include({
        claims: rising.length,
        utilizedBudget: total(pluck(rising, 'utilizedBudget')),
      });
    }
    expect(paged).to.be.above(20);
  });

  it('finds single lines', async () => {
    for (const [query, linesOf, holds] of [
      [
        'category=sound&amount[gt]=20000',
        (claim) => claim.proposal.costBreakup.map((line) => ({ ...line, category: null })),
        () => false,
      ],
      [
        'amount[gte]=60000&amount[lt]=90000',
        (claim) => claim.proposal.costBreakup,
        (line) => line.amount >= 60_000 && line.amount < 90_000,
      ],
      [
        'kind=COMPLETION&category=venue&amount[gt]=30000',
        (claim) => claim.expenses,
        (line) => line.category === 'Venue' && line.amount > 30_000,
      ],
    ]) {
      const wanted = MODEL.toReversed().flatMap((claim) =>
        linesOf(claim)
          .filter(holds)
          .map(({ amount }) => `${claim.requestNumber} ${amount}`),
      );
      expect(
        (await t.manager.all(`/cost-items?${query}`, 9)).map(
          ({ requestNumber, amount }) => `${requestNumber} ${amount}`,
        ),
      ).to.deep.equal(wanted);
      expect(wanted.length > 0, query).to.equal(!query.includes('sound'));
      expect((await t.manager.page(`/cost-items?${query}&total=true`)).page.total).to.equal(wanted.length);
    }
  });

  it('computes the KPIs of a plain calculation', async () => {
    const random = seeded(23);
    const keys = {
      region: (claim) => claim.region,
      state: (claim) => claim.state,
      dealer: (claim) => claim.dealerCode,
      activityType: (claim) => claim.activityType,
      month: (claim) => claim.day.slice(0, 7),
      financialYear: (claim) => (claim.day < '2025-04-01' ? '2024-25' : '2025-26'),
    };
    const rowsBy = (claims, keyOf) =>
      [...new Set(claims.map(keyOf))].map((key) => {
        const group = claims.filter((claim) => keyOf(claim) === key);
        return [
          key,
          group.length,
          ...['proposedBudget', 'approvedBudget', 'utilizedBudget'].map((figure) =>
            total(pluck(group, figure)),
          ),
        ];
      });
    const read = async (path) =>
      (await t.manager.get(path)).map((row) => [
        row.key,
        row.claims,
        row.proposedBudget,
        row.approvedBudget,
        row.utilizedBudget,
      ]);
    for (let round = 0; round < 25; round++) {
      const { query, matches } = chosen(random, filtersFrom(random).slice(0, 3), 0.5);
      for (const [group, keyOf] of Object.entries(keys))
        expect(await read(`/kpis/budget-vs-actual?${query}groupBy=${group}`), query).to.have.deep.members(
          rowsBy(matches, keyOf),
        );
      expect(await read(`/kpis/pipeline?${query}`)).to.have.deep.members(
        rowsBy(matches, (claim) => claim.status),
      );
      const spending = CATEGORIES.map((key) => ({
        key,
        claims: matches.filter((claim) => claim.spentOn(key) > 0).length,
        amount: total(matches.map((claim) => claim.spentOn(key))),
      }));
      expect(await t.manager.get(`/kpis/expense-categories?${query}`)).to.have.deep.members(
        spending.filter(({ claims }) => claims > 0),
      );
    }
  });

  it('exports every match, and only those that the caller sees', async () => {
    const exported = async (reader) =>
      parse(
        (await reader.whole('get', '/dealer-claims/export?format=csv&status=APPROVED&sort=createdAt')).bytes,
        { columns: true, bom: true },
      );
    const approved = MODEL.filter(({ status }) => status === 'APPROVED');
    expect(
      (await exported(t.manager)).map((row) => [row.requestNumber, Number(row.utilizedBudget)]),
    ).to.deep.equal(approved.map((claim) => [claim.requestNumber, claim.utilizedBudget]));
    expect(await exported(t.rival)).to.have.length(
      approved.filter(({ dealerCode }) => dealerCode === 'RE-TN-003').length,
    );
    expect(await exported(t.stranger)).to.have.length(0);
  });

  it('refuses a filter that it cannot keep', async () => {
    const query =
      'colour=red&status=LOST&from=2026-02-30&utilizedBudget[ne]=1&approvedBudget[gt]=1.005&limit=201&region[$ne]=x';
    expect(await badFields(t.manager.get(`/dealer-claims?${query}`))).to.have.members([
      'colour',
      'status',
      'from',
      'utilizedBudget.ne',
      'approvedBudget.gt',
      'limit',
      'region[$ne]',
    ]);
    expect(await badFields(t.manager.get('/dealer-claims?categoryAmount[gt]=1'))).to.deep.equal([
      'categoryAmount',
    ]);
    const { nextCursor } = (await t.manager.page('/dealer-claims')).page;
    for (const cursor of ['nonsense', nextCursor])
      expect(
        await badFields(t.manager.get(`/dealer-claims?sort=utilizedBudget&cursor=${cursor}`)),
      ).to.deep.equal(['cursor']);
  });

  describe('their plans', () => {
    const explain = async (query) =>
      (await t.manager.page(`/dealer-claims?explain=true&${query}`)).meta.explain;

    it('read a broad range in order and a rare one by amount, and no workflow', async () => {
      const broad = await explain('region=North&utilizedBudget[gt]=1000');
      expect(broad).to.include({ index: 'region', docsExamined: servers.isSharded ? 52 : 26 });
      expect(broad.workflowLookup.docsExamined).to.equal(0);
      const rare = await explain('region=South&utilizedBudget[gt]=200000');
      expect(rare.index).to.equal('utilized');
      expect(rare.keysExamined).to.be.below(20);
      await refused(403, t.asha.get('/dealer-claims?explain=true'));
    });

    it('do not cross all approved claims to reach the cancelled ones', async () => {
      expect((await explain('status=CANCELLED,REJECTED&sort=-utilizedBudget')).keysExamined).to.be.below(300);
    });

    it("read no other region's claims for a page of one region by amount", async () => {
      const regional = await t.hire('northerner', { role: 'MANAGEMENT', regions: ['North'] });
      const path = '/dealer-claims?sort=-utilizedBudget';
      const actor = await actorFor(t.context, await userById(t.db, regional.userId));
      const search = { sort: '-utilizedBudget', limit: 25, explain: true };
      const { explain: plan } = await searchClaims(t.db, search, { scope: scopeOf(actor) });
      expect(plan).to.include({ index: 'viewerAmounts', docsExamined: servers.isSharded ? 52 : 26 });
      expect(await regional.all(path)).to.deep.equal(await t.manager.all(`${path}&region=North`));
    });

    it('scan no collection, for any filter, sort or inbox', async function () {
      if (servers.isSharded) skipBecause(this, 'a router has no profiler');
      const waiting = await claimAt(t, 3);
      await t.db.database.command({ profile: 2 });
      const random = seeded(24);
      for (let round = 0; round < 30; round++)
        await t.manager.get(
          `/dealer-claims?${chosen(random, filtersFrom(random), 0.2).query}sort=${random.pick(['createdAt', '-utilizedBudget'])}`,
        );
      const lists = [
        '/workflows',
        '/workflows?view=pending',
        '/workflows?view=initiated',
        '/workflows?breached=true',
        '/activities',
        '/notifications',
        '/dealer-claims?pendingWith=me',
      ];
      for (const person of [t.manager, t.lead, t.dealer, t.asha])
        for (const path of lists) await person.get(path);
      expect(await t.manager.get('/workflows?q=old-1234')).to.have.length(1);
      await t.db.database.command({ profile: 0 });
      const queries = await t.db.database
        .collection('system.profile')
        .find({
          'command.find': { $in: ['dealer_claims', 'workflow_requests', 'activities', 'notifications'] },
        })
        .toArray();
      expect(queries.length).to.be.above(60);
      expect(
        queries.filter(({ planSummary, command }) => planSummary.includes('COLLSCAN') || !command.maxTimeMS),
      ).to.deep.equal([]);
      const inboxes = queries.filter(({ command }) =>
        ['workflow_requests', 'activities'].includes(command.find),
      );
      expect(inboxes).not.to.have.length(0);
      expect(Math.max(...pluck(inboxes, 'docsExamined'))).to.be.below(60);
      expect(pluck(await t.lead.get('/dealer-claims?pendingWith=me'), 'requestId')).to.deep.equal([
        waiting.requestId,
      ]);
    });
  });
});
