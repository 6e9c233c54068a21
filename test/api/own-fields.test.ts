import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { verify } from '../../src/services/installation/verify.ts';
import { badFields, pluck, refused } from '../support/client.ts';
import { finishedClaim, openClaim, openOwnClaim, openRequest, programmeOn } from '../support/requests.ts';
import { emailOf, useService } from '../support/service.ts';

const FIELDS = [
  { key: 'city', label: 'City', type: 'TEXT', required: true },
  { key: 'nights', label: 'Nights', type: 'NUMBER' },
  { key: 'leaving', label: 'Leaving on', type: 'DATE' },
  { key: 'mode', label: 'Going by', type: 'CHOICE', choices: ['Train', 'Air'] },
  { key: 'advance', label: 'Needs an advance', type: 'BOOLEAN' },
];
const TRIP = { name: 'Trip', levels: [{ email: emailOf('lead') }] };

describe('own fields and external ids', () => {
  const t = useService();
  const trip = (fields, more, by) => openRequest(t, undefined, { templateCode: 'TRIP', fields, ...more }, by);
  const found = async (who, path) => pluck(await who.all(path, 2), 'requestNumber');
  const rowsOf = async (who, path) =>
    parse((await who.whole('get', path)).bytes, { columns: true, bom: true });
  let pune, goa;

  before(async () => {
    await t.admin.post('/templates', { templateCode: 'TRIP', ...TRIP, fields: FIELDS });
    const all = { city: ' Pune ', nights: -2.5, leaving: '2026-04-01', mode: 'air', advance: false };
    pune = await trip(all, { externalId: 'ERP,1', priority: 'EXPRESS' });
    goa = await trip({ city: '=Goa, North', nights: 3, mode: null, leaving: '' }, { externalId: 'ERP' });
  });

  it('checks the definitions', async () => {
    const save = (fields) => badFields(t.admin.post('/templates', { templateCode: 'BAD', ...TRIP, fields }));
    const keys = ['$ne', 'a.b', '__proto__', 'constructor', '1st', 'k'.repeat(41)];
    expect(await save(keys.map((key) => ({ ...FIELDS[0], key })))).to.deep.equal(
      keys.map((_key, position) => `fields.${position}.key`),
    );
    expect(
      await save([
        { ...FIELDS[0], choices: ['A'] },
        { ...FIELDS[0], key: 'CITY', type: 'CHOICE' },
        { ...FIELDS[3], choices: ['Air', 'AIR'] },
      ]),
    ).to.deep.equal([
      'fields.0.choices',
      'fields.1.key',
      'fields.1.label',
      'fields.1.choices',
      'fields.2.choices',
    ]);
    expect(await save(Array(21).fill(FIELDS[0]))).to.deep.equal(['fields']);
  });

  it('warns once that a newly required field will refuse clients', async () => {
    await t.admin.post('/templates', { templateCode: 'STRICTER', ...TRIP });
    const save = async () =>
      (await t.admin.whole('put', '/templates/STRICTER', { ...TRIP, fields: FIELDS })).body.meta.warnings;
    expect((await save()).join())
      .to.include('must send fields.city')
      .and.not.include('nights');
    expect(await save()).to.deep.equal([]);
  });

  it('checks the values, and gives them back', async () => {
    const fields = { city: 'Pune', nights: -2.5, leaving: '2026-04-01', mode: 'Air', advance: false };
    const facts = { fields, externalId: 'ERP,1', updatedAt: pune.opened.createdAt };
    expect(await pune.workflow()).to.deep.include(facts);
    expect((await t.lead.get('/workflows?view=pending')).at(-1)).to.deep.include(facts);
    expect(goa.opened.fields).to.deep.equal({ city: '=Goa, North', nights: 3 });

    const unfit = { city: 1, nights: '3', leaving: '2026-02-30', mode: 'Boat', advance: 'yes' };
    expect(await badFields(trip(unfit))).to.deep.equal(FIELDS.map(({ key }) => `fields.${key}`));
    for (const city of [{ $ne: 1 }, ['Pune'], 'x'.repeat(201), '\u0000', ' ', undefined])
      expect(await badFields(trip({ city }))).to.deep.equal(['fields.city']);
    expect((await refused(400, trip({ city: ['Pune'] }))).detail).to.include('must be text');
    expect(await badFields(trip({ city: 'Pune', nights: 1e16 }))).to.deep.equal(['fields.nights']);
    for (const odd of [{ $set: 1 }, { 'a.b': 1 }, { toString: 1 }, JSON.parse('{"__proto__": 1}')])
      await refused(400, trip({ city: 'Pune', ...odd }));
    expect((await refused(400, trip({ town: 'Pune' }))).detail).to.include(
      'city, nights, leaving, mode, advance',
    );
    expect(await badFields(openRequest(t, ['lead'], { fields: { city: 'Pune' } }))).to.deep.equal([
      'fields.city',
    ]);
  });

  it('filters and sorts, within what each caller may see', async () => {
    const plain = await openRequest(t, ['boss']);
    const draft = await trip({ city: 'Pune' }, { draft: true }, t.stranger);
    for (const [query, ...requests] of [
      ['field[city]=PUNE', pune],
      ['field[city]=%3DGoa, North', goa],
      ['field[nights]=3.0,-2.50&sort=createdAt', pune, goa],
      ['field[advance]=false&field[leaving]=2026-04-01&field[mode]=air&templateCode=trip&q=laptop', pune],
      ['field[city]=Pune&field[nights]=3'],
      ['externalId=ERP,1', pune],
      ['externalId=erp'],
      ['templateCode=TRIP', goa, pune],
      ['priority=EXPRESS', pune],
      ['priority=STANDARD', plain, goa],
      ['sort=createdAt', pune, goa, plain],
    ])
      for (const who of [t.manager, t.asha])
        expect(await found(who, `/workflows?${query}`), query).to.deep.equal(
          pluck(requests, 'requestNumber'),
        );
    expect(await found(t.stranger, '/workflows?field[city]=Pune')).to.deep.equal([draft.requestNumber]);
    const regional = await t.hire('regional', { role: 'MANAGEMENT', regions: ['North'] });
    for (const who of [t.stranger, t.dealer, regional])
      expect((await who.page('/workflows?externalId=ERP&total=true')).page.total).to.equal(0);

    expect((await refused(400, t.asha.get('/workflows?field[town]=x'))).detail).to.include('city, nights');
    expect((await refused(400, t.dealer.get('/workflows?field[town]=x'))).detail).not.to.include('city');
    const { nextCursor } = (await t.asha.page('/workflows?limit=1')).page;
    for (const query of [
      'field[nights]=many',
      'field[advance]=1',
      'field[__proto__]=x',
      'field=x',
      'field[city]=',
      `sort=createdAt&cursor=${nextCursor}`,
    ])
      await refused(400, t.asha.get(`/workflows?${query}`));
  });

  it('gives an external id to one request only, and names that one only to whoever sees it', async () => {
    const taken = (attempt) => refused(409, attempt, 'DUPLICATE_EXTERNAL_ID');
    expect(await taken(openClaim(t, { externalId: 'ERP' }))).to.include({ existingRequestId: goa.requestId });
    const unseen = await taken(openRequest(t, ['lead'], { externalId: 'ERP' }, t.stranger));
    expect(JSON.stringify(unseen)).not.to.include(goa.requestId).and.not.include(goa.requestNumber);

    const body = { title: 'Race', approvalLevels: TRIP.levels, externalId: 'RACE' };
    const send = (key) => t.boss.call('post', '/workflows', body, { 'idempotency-key': key });
    const keys = ['a', 'b', 'c', 'd'];
    const answers = await Promise.all(keys.map(send));
    expect(answers.map((answer) => answer.body.code ?? answer.status).sort()).to.deep.equal([
      201,
      ...Array(3).fill('DUPLICATE_EXTERNAL_ID'),
    ]);
    const winner = answers.findIndex(({ status }) => status === 201);
    expect((await send(keys[winner])).body).to.deep.equal(answers[winner].body);

    const draft = await trip({}, { draft: true, externalId: 'TYPO' });
    await taken(t.asha.patch(draft.path, { externalId: 'ERP' }));
    for (const externalId of ['TYPO', null, 'MEANT']) await t.asha.patch(draft.path, { externalId });
    await trip({}, { draft: true, externalId: 'TYPO' });
    await t.asha.post(`${draft.path}/cancel`, { reason: 'Not needed' });
    await taken(trip({}, { draft: true, externalId: 'MEANT' }));

    const registered = await t.db.driver.externalIds.findOneAndDelete({ _id: 'ERP' });
    expect((await verify(t.context)).faults).to.deep.equal([
      `${goa.requestNumber}: its external id is not registered to it`,
    ]);
    await t.db.driver.externalIds.insertOne(registered);
  });

  it("keeps a request's fields as they were defined when the template changes", async () => {
    const draft = await trip({ nights: 1, advance: true }, { draft: true });
    expect((await t.admin.put('/templates/TRIP', TRIP)).fields).to.have.length(FIELDS.length);
    await t.admin.put('/templates/TRIP', {
      ...TRIP,
      fields: [{ key: 'nights', label: 'Stay', type: 'TEXT' }],
    });
    expect(await badFields(trip({ city: 'Pune' }))).to.deep.equal(['fields.city']);
    const later = await trip({ nights: 'three' });
    expect(await found(t.asha, '/workflows?field[nights]=three,3')).to.deep.equal([
      later.requestNumber,
      goa.requestNumber,
    ]);

    await t.asha.patch(draft.path, { approvalLevels: [{ email: t.boss.email }] });
    expect(await badFields(t.asha.post(`${draft.path}/submit`))).to.deep.equal(['fields.city']);
    await t.asha.patch(draft.path, { fields: { city: 'Agra', advance: null } });
    expect((await draft.trail()).at(-1).details.fields).to.deep.equal(['fields.advance', 'fields.city']);
    const submitted = await t.asha.post(`${draft.path}/submit`);
    expect(submitted).to.deep.include({ template: null, fields: { city: 'Agra', nights: 1 } });
    expect(submitted.fieldDefinitions).to.deep.equal(FIELDS.map((field) => ({ required: false, ...field })));
    await refused(409, t.asha.patch(draft.path, { fields: { city: 'Delhi' } }));
  });

  it('exports requests with their fields last', async () => {
    const rows = await rowsOf(t.lead, '/workflows/export?externalId=ERP&externalId=ERP,1&sort=createdAt');
    expect(rows.map((row) => Object.values(row).slice(-6))).to.deep.equal([
      ['ERP,1', 'Pune', '-2.5', '2026-04-01', 'Air', 'false'],
      ['ERP', "'=Goa, North", '3', '', '', ''],
    ]);
    expect(rows[0]).to.include({ templateCode: 'TRIP', waitingFor: 'Vikram Nair', 'fields.city': 'Pune' });
    expect(await rowsOf(t.extra, '/workflows/export')).to.deep.equal([]);
    expect(
      (await t.lead.whole('get', '/workflows/export?format=xlsx')).bytes.subarray(0, 2).toString(),
    ).to.equal('PK');
  });

  it('does the same for claims, also for those that dealers open', async () => {
    const { name, levels } = await t.admin.get('/templates/DEALER_CLAIM');
    await t.admin.put('/templates/DEALER_CLAIM', { name, levels, fields: [FIELDS[0]] });
    expect(await t.dealer.get('/template-fields')).to.deep.equal([]);
    await t.manager.post('/budgets', { budgetCode: 'ROOT', name: 'Root', amount: 1e6 });
    await t.manager.post('/programmes', programmeOn('ROOT'));
    expect(pluck(await t.dealer.get('/template-fields'), 'fields')).to.deep.equal([[FIELDS[0]]]);
    expect(await badFields(openOwnClaim(t, 'ON-ROOT'))).to.deep.equal(['fields.city']);
    const claim = await openOwnClaim(t, 'ON-ROOT', { fields: { city: 'Ooty' }, externalId: 'DMS-7' });
    // A file has no own fields, so it is not held to the required ones.
    await t.import([finishedClaim('OLD-1'), finishedClaim('OLD-2', { status: 'PENDING', completion: null })]);

    const facts = { fields: { city: 'Ooty' }, externalId: 'DMS-7', updatedAt: claim.opened.createdAt };
    await t.asha.post(`${claim.path}/comments`, { text: 'Watch this one', staffOnly: true });
    expect(await claim.claim()).to.deep.include(facts);
    const query = 'field[city]=ooty&templateCode=DEALER_CLAIM&externalId=DMS-7';
    expect((await t.manager.get(`/dealer-claims?${query}`))[0]).to.deep.include(facts);
    expect(await t.manager.get('/dealer-claims/totals?field[city]=Ooty')).to.include({ claims: 1 });
    expect(await found(t.rival, `/dealer-claims?${query}`)).to.deep.equal([]);
    expect((await t.manager.page('/dealer-claims?field[city]=Ooty&explain=true')).meta.explain).to.include({
      index: 'facets',
      docsExamined: 1,
    });
    expect(await badFields(t.manager.get('/dealer-claims?field[nights]=3'))).to.deep.equal(['field.nights']);
    const [row] = await rowsOf(t.dealer, `/dealer-claims/export?${query}`);
    expect(row).to.include({ city: 'Mysuru', externalId: 'DMS-7' });
    expect(Object.entries(row).at(-1)).to.deep.equal(['fields.city', 'Ooty']);
    expect((await claim.propose(100)).updatedAt).to.equal((await claim.trail()).at(-1).timestamp);
  });
});
