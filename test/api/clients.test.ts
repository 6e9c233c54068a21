import { expect } from 'chai';
import { LIMITS } from '../../src/domain/limits.ts';
import { webhookCallOf } from '../../src/domain/messages/webhook.ts';
import { ROUTES } from '../../src/http/routes.ts';
import { addDecisions } from '../../src/store/migrations/add-decisions.ts';
import { addManagerLevels } from '../../src/store/migrations/add-manager-levels.ts';
import { addSpellings } from '../../src/store/migrations/add-spellings.ts';
import { ajv, badFields, openApi, pluck, refused, schemaAt } from '../support/client.ts';
import {
  claimAt,
  formWith,
  inboxOf,
  openClaim,
  openRequest,
  pdfOf,
  programmeOn,
} from '../support/requests.ts';
import { useService } from '../support/service.ts';

const without = (value, ...names) =>
  Object.fromEntries(Object.entries(value).filter(([name]) => !names.includes(name)));
const found = async (reader, path, query, field) =>
  pluck(await reader.all(`${path}?${new URLSearchParams(query)}`), field);

describe('a REST client', () => {
  const t = useService();
  const addDealer = (dealerCode, dealerName, more = {}) =>
    t.admin.post('/dealers', {
      dealerCode,
      dealerName,
      email: `${dealerCode.replace(',', '')}@dealer.example`,
      region: 'West',
      ...more,
    });

  it('can send back to every PUT what it read, and nothing changes', async () => {
    const account = { accountName: 'Hill Moto', accountNumber: '12345678', ifsc: 'HDFC0000123' };
    await t.admin.put('/dealers/code/RE-KA-014/payee', { ...account, pan: 'ABCDE1234F' });
    await t.admin.patch('/dealers/code/RE-TN-003', { pan: 'ABCDE1235F' });
    await t.admin.put('/accounts', { bank: account });
    await t.admin.put('/company', { ...(await t.admin.get('/company')), name: 'Maker' });
    await t.admin.put('/tds', {
      rate: 2,
      individualRate: 1,
      noPanRate: 20,
      singleOver: 30_000.5,
      yearOver: 100_000,
    });
    await t.admin.put('/calendar', {
      ...(await t.admin.get('/calendar')),
      holidays: [{ date: '2030-01-26' }],
    });
    await t.admin.post('/budgets', { budgetCode: 'RIDES', name: 'Rides', amount: 1_000 });
    await t.admin.post('/programmes', programmeOn('RIDES', { categories: ['Venue'], claimWithinDays: 30 }));
    const levels = [
      { stepPersona: 'INITIATOR', stepAction: 'DEALER_PROPOSAL' },
      { initiatorManager: true, escalate: true },
      { emails: [t.boss.email, t.extra.email], quorum: 'ALL', condition: { totalOver: 10.5 } },
    ];
    await t.admin.post('/templates', { templateCode: 'TRIP', name: 'Trip', levels });
    const report = await t.admin.post('/reports', {
      name: 'Pipeline',
      source: '/kpis/pipeline',
      cron: '0 8 1 1 *',
      recipients: [t.admin.email],
    });
    const examples = {
      dealerCode: ['RE-KA-014', 'RE-TN-003'],
      layoutCode: ['hdfc', 'icici', 'axis'],
      programmeCode: ['ON-RIDES'],
      reportId: [report.reportId],
      templateCode: ['TRIP', 'DEALER_CLAIM'],
    };
    const readable = pluck(
      ROUTES.filter(({ method }) => method === 'get'),
      'path',
    );
    const puts = pluck(
      ROUTES.filter(({ method }) => method === 'put'),
      'path',
    );
    // A file's line is read from the line, and has no address of its own.
    expect(puts.filter((path) => !readable.includes(path))).to.eql([
      '/workflows/:requestId/attachments/:attachmentId/line',
    ]);
    const content = (thing) => without(thing, 'version', 'savedAt', 'savedBy', 'etag');
    for (const pattern of puts.filter((path) => readable.includes(path))) {
      const [, name] = /:(\w+)/.exec(pattern) ?? [];
      for (const example of name ? (examples[name] ?? expect.fail(`add an example for ${pattern}`)) : ['']) {
        const path = pattern.replace(/:\w+/, example);
        const { body, headers } = await t.admin.whole('get', path);
        await t.admin.put(path, body.data, { 'if-match': headers.get('etag') ?? '*' });
        expect(content(await t.admin.get(path)), path).to.eql(content(body.data));
        expect(await badFields(t.admin.put(path, { ...body.data, typo: 1 }))).to.eql(['typo']);
      }
    }
    expect(
      await badFields(t.admin.put('/templates/DEALER_CLAIM', await t.admin.get('/templates/TRIP'))),
    ).to.eql(['templateCode']);
    const onlyPan = await t.admin.get('/dealers/code/RE-TN-003/payee');
    const put = (body) => badFields(t.admin.put('/dealers/code/RE-KA-014/payee', body));
    expect(await put(onlyPan)).to.eql(['dealerCode']);
    expect(await put(without(onlyPan, 'dealerCode'))).to.eql(Object.keys(account));
  });

  it('can send a returned form back as it read it, and sees why it came back', async () => {
    const claim = await openClaim(t);
    const attachmentIds = [];
    for (const text of ['a', 'b'])
      attachmentIds.push(
        (await t.dealer.post(`${claim.path}/attachments`, formWith(pdfOf(text)))).attachmentId,
      );
    const lines = [
      { amount: 100.5, notes: 'Mine', attachmentIds },
      { description: 'Item 1', amount: 50, category: 'Food' },
    ];
    const send = (form, body) => t.dealer.post(`${claim.claimPath}/${form}`, body);
    async function sendBack(form, field, list, bodyOf) {
      const before = (await claim.claim())[field][list];
      const items = before.map((line) => ({
        itemId: line.costItemId ?? line.expenseId,
        approvedAmount: 1,
        notes: 'Theirs',
      }));
      await claim.reject(t.asha, { items });
      const read = await claim.claim(t.dealer);
      expect(without(read.workflow.returned, 'at')).to.eql({
        reason: 'Too dear',
        by: read.workflow.initiator,
      });
      const answer = await send(form, await bodyOf(read[field]));
      expect(answer.workflow.returned).to.equal(null);
      const facts = (line) => without(line, 'costItemId', 'expenseId');
      expect(answer[field][list].map(facts)).to.eql(before.map(facts));
    }
    await claim.propose(...lines);
    for (const bodyOf of [
      ({ costItems }) => ({ costItems }),
      ({ costBreakup }) => ({ costBreakup }),
      async (read) => {
        const [first, second] = read.costItems;
        const put = (body) => badFields(send('proposal', body));
        expect(await put({ ...read, costItems: [second] })).to.eql(['costBreakup']);
        expect(await put({})).to.eql(['costBreakup']);
        expect(await put({ costItems: [{ ...first, attachmentId: claim.requestId }] })).to.eql([
          'costItems.0.attachmentId',
        ]);
        return read;
      },
    ])
      await sendBack('proposal', 'proposalDetails', 'costItems', bodyOf);
    await claim.approve();
    await claim.approve();
    await claim.report({ ...lines[0], date: '2026-01-05', billNumber: 'B-1' }, lines[1]);
    await sendBack('completion', 'completion', 'expenses', (read) => read);
    await claim.reject();
    expect((await t.asha.post(`${claim.path}/cancel`, { reason: 'No' })).returned).to.equal(null);
  });

  it("reads each level's decision, of which the workflow stores only the beginning", async () => {
    const long = `${'x'.repeat(LIMITS.listedRemarkLength - 1)}${'😀'.repeat(400)}`;
    const claim = await claimAt(t, 2, { title: 'Remarked' });
    const remarksOf = ({ approvalLevels }) => pluck(approvalLevels, 'remarks').slice(1, 3);
    expect(remarksOf(await claim.approve(t.asha, { comments: long }))).to.eql([long, null]);
    await t.asha.post(`${claim.path}/comments`, { text: 'Secret', staffOnly: true });
    await t.admin.post(`${await claim.levelPath()}/skip`, { reason: 'Away' });
    await claim.report(10);
    await claim.reject();
    const seen = await claim.workflow(t.dealer);
    const times = (await claim.trail()).filter(({ type }) => /^(PROPOSAL|LEVEL)_/.test(type));
    expect(remarksOf(seen)).to.eql([long, 'Away']);
    expect(pluck(seen.approvalLevels, 'decidedAt')).to.eql([
      ...pluck(times, 'timestamp').slice(0, 3),
      null,
      null,
    ]);
    expect([seen.returned.at, seen.approvalLevels[4].remarks]).to.eql([times[3].timestamp, null]);
    const [row] = await t.dealer.get('/workflows?q=Remarked');
    expect([row.returned, remarksOf(row)[0]]).to.eql([
      seen.returned,
      `${long.slice(0, LIMITS.listedRemarkLength - 1)} …`,
    ]);

    const stored = () => t.db.driver.workflows.find().sort({ _id: 1 }).toArray();
    const before = await stored();
    expect(JSON.stringify(before)).not.to.include('😀');
    await t.db.driver.workflows.updateOne(
      { _id: claim.requestId },
      { $unset: { returned: 1, 'approvalLevels.$[].remarks': 1 } },
    );
    await addDecisions(t.db);
    expect(await stored()).to.eql(before);
  });

  it('finds sign-in, webhooks, error codes and readable ids in the OpenAPI document', async () => {
    const idsIn = ({ paths }) => pluck(Object.values(paths).flatMap(Object.values), 'operationId');
    const fetched = async (path) => (await fetch(t.url + path)).json();
    const ids = idsIn(openApi);
    expect(new Set(ids).size).to.equal(ids.length);
    expect(openApi.paths['/api/v1/kpis/ageing/export'].get.responses[200].headers).to.have.keys(
      'Kpi-Stale',
      'Kpi-Computed-At',
    );
    expect(ids).to.include.members([
      'approvePaymentRun',
      'listDealerClaims',
      'exportAgeingKpi',
      'getDealer',
      'signOut',
    ]);
    expect(idsIn(await fetched('/openapi.json?operationIds=paths'))).to.include(
      'postPaymentRunsRunIdApprove',
    );
    expect((await fetched('/openapi.json?operationIds=short')).code).to.be.oneOf(
      openApi.components.schemas.ErrorCode.enum,
    );

    const expectToFit = (value, ...steps) => {
      const fits = schemaAt(...steps, 'content', 'application/json', 'schema');
      expect(fits(value), ajv.errorsText(fits.errors)).to.equal(true);
    };
    expectToFit(await fetched('/auth/methods'), 'paths', '/auth/methods', 'get', 'responses', 200);
    expectToFit(
      await (await t.signInByLink(t.asha.email)).json(),
      'paths',
      '/auth/session',
      'post',
      'responses',
      200,
    );
    const entries = await t.db.driver.trail.find().toArray();
    expect(entries).not.to.have.length(0);
    for (const entry of entries)
      expectToFit(
        JSON.parse(webhookCallOf(entry, {}, 'id').body),
        'webhooks',
        'event',
        'post',
        'requestBody',
      );
  });

  it('can name a value with a comma', async () => {
    await addDealer('A,B', 'Comma Motors', { region: 'Hills, Upper' });
    const one = await claimAt(t, 5, { dealerCode: 'A,B', spent: { amount: 5, category: 'Food, Drinks' } });
    const other = await claimAt(t, 5, { spent: { amount: 5, category: 'Drinks' } });
    const ids = (query) => found(t.manager, '/dealer-claims', query, 'requestId');
    for (const query of [
      { category: '"Food, Drinks"' },
      { dealerCode: '"a,b"' },
      { region: 'North,"Hills, Upper"' },
    ])
      expect(await ids(query)).to.eql([one.requestId]);
    expect(await ids({ category: 'Drinks,Tents' })).to.eql([other.requestId]);
  });

  it('finds names without their punctuation, also in older data', async () => {
    const spellings = {
      'K.V.R. Scooters': ['KVR', 'kvr scooters', 'K.V.R.', 'K. V. R.', 'V.R'],
      'P. S. G. Wheels': ['PSG', 'P.S.G. Wheels'],
      "D'Cruz Garage": ['DCruz', 'D’Cruz', "d'cruz", 'Cruz'],
      'O’Neil Hi-Tech': ["O'Neil", 'oneil', 'hitech'],
      "M.J. D'Souza": ['DSouza', 'MJ DSouza'],
      'TVS Crème': ['T.V.S.', 'creme'],
    };
    for (const [position, name] of Object.keys(spellings).entries()) {
      await addDealer(`N${position}`, name);
      await openClaim(t, { title: name, dealerCode: `N${position}` });
    }
    await t.caughtUp();
    await t.db.driver.claims.updateMany({}, { $set: { searchPhrases: [] } });
    await t.db.driver.workflows.updateMany({}, { $set: { searchText: 'older' } });
    await addSpellings(t.db, t.context.config);
    await t.caughtUp();
    for (const [name, typed] of Object.entries({ ...spellings, '': ['A.R.', '.*', "''"] }))
      for (const q of typed) {
        const lists = await Promise.all([
          found(t.manager, '/dealers', { q }, 'dealerName'),
          found(t.manager, '/users', { q }, 'displayName'),
          found(t.manager, '/workflows', { q }, 'title'),
          found(t.asha, '/workflows', { q }, 'title'),
          found(t.manager, '/dealer-claims', { q }, 'dealer').then((dealers) => pluck(dealers, 'name')),
        ]);
        expect(lists, q).to.eql(lists.map(() => (name ? [name] : [])));
      }
  });

  it("filters and exports dealers, within the reader's regions", async () => {
    const southern = await t.hire('southern', { regions: ['South'] });
    const codes = (reader, region) => found(reader, '/dealers', { region }, 'dealerCode');
    expect(await codes(t.asha, 'north,"Hills, Upper"')).to.eql(['A,B', 'RE-CH-001']);
    expect(await codes(southern, 'North')).to.eql([]);
    const rows = String((await southern.whole('get', '/dealers/export')).bytes)
      .trim()
      .split('\r\n');
    expect(rows.map((row) => row.split(',')[0])).to.eql(['dealerCode', 'RE-KA-014', 'RE-TN-003']);
    expect(rows.join()).not.to.match(/12345678|ABCDE1234F|HDFC/);
    await refused(403, t.dealer.get('/dealers/export'));
  });

  it('has a draft follow its manager and addresses until it is submitted', async () => {
    const [writer, watcher] = [
      await t.hire('writer', { managerEmail: t.lead.email }),
      await t.hire('watcher'),
    ];
    const edit = ({ userId }, fields) => t.admin.patch(`/users/${userId}`, fields);
    const levels = [{ initiatorManager: true }, { email: watcher.email }];
    await t.admin.post('/templates', { templateCode: 'UP', name: 'Up', levels });
    const spectators = [{ email: (await t.hire('onlooker')).email }];
    const own = await openRequest(t, levels, { draft: true, spectators }, writer);
    const older = await openRequest(t, undefined, { draft: true, templateCode: 'UP' }, writer);
    await t.db.driver.workflows.updateOne(
      { _id: older.requestId },
      { $unset: { 'approvalLevels.0.followsManager': 1 } },
    );
    await addManagerLevels(t.db);

    await edit(writer, { managerEmail: null });
    await refused(400, writer.post(`${own.path}/submit`), 'MISSING_APPROVER');
    await edit(writer, { managerEmail: t.boss.email });
    await edit(watcher, { email: 'moved@maker.example' });
    await edit(own.opened.spectators[0], { email: 'seen@maker.example' });
    const named = ({ approvalLevels, spectators }) =>
      pluck([...approvalLevels.flatMap(({ approvers }) => approvers), ...spectators], 'email');
    const today = [t.boss.email, 'moved@maker.example', 'seen@maker.example'];
    expect(named(await own.workflow())).to.eql(today);
    expect((await writer.get('/workflows')).map(named)).to.eql([today.slice(0, 2), today]);
    for (const { path } of [own, older]) await writer.post(`${path}/submit`);
    await edit(writer, { managerEmail: t.extra.email });
    expect(named(await own.workflow())).to.eql(today);
    expect(await inboxOf(t.boss)).to.eql([older.requestId, own.requestId]);
    await refused(404, own.workflow(t.lead));
    await own.approve(t.boss);
    expect((await own.approve()).status).to.equal('APPROVED');
  });

  it("names a summary's real opener, and lets a leaver's shares be ended", async () => {
    const [first, second, third] = [await t.hire('first'), await t.hire('second'), await t.hire('third')];
    const handOver = (from, to) =>
      t.admin.post('/handovers', { fromEmail: from.email, toEmail: to.email, reason: 'Left' });
    const request = await openRequest(t, ['lead'], {}, first);
    await request.approve();
    await handOver(first, second);
    expect((await second.post(`${request.path}/conclusion/draft`)).closingRemarks).to.include(
      'opened by first',
    );
    await second.post(`${request.path}/close`);
    const { summaryId, initiator } = await second.post('/summaries', { requestId: request.requestId });
    expect(initiator.name).to.equal('first');
    const path = `/summaries/${summaryId}`;
    await second.post(`${path}/share`, { userIds: pluck([t.boss, t.extra, t.stranger], 'userId') });
    const end = (by, { userId }) => by.delete(`${path}/share/${userId}`);
    const inherited = async (by) => pluck(await by.get('/summaries/inherited'), 'summaryId');
    await refused(404, end(t.admin, t.boss));
    await refused(403, end(t.extra, t.boss));

    await t.admin.patch(`/users/${second.userId}`, { isActive: false });
    expect([await inherited(t.admin), await inherited(third)]).to.eql([[summaryId], []]);
    await end(t.admin, t.boss);
    await handOver(second, third);
    await end(third, t.extra);
    await refused(403, third.post(`${path}/share`, { userIds: [t.boss.userId] }));
    await handOver(third, t.finance);
    expect([await inherited(t.finance), await inherited(third)]).to.eql([[summaryId], []]);
    expect((await end(t.finance, t.stranger)).shares).to.eql([]);
    for (const reader of [t.boss, t.extra, t.stranger, third]) await refused(404, reader.get(path));
  });
});
