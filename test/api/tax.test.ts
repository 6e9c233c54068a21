import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { inventedGstin, numbered } from '../../scripts/samples/people.ts';
import { seeded } from '../../scripts/samples/random.ts';
import { newTaxpayer } from '../../src/domain/tax/taxpayer.ts';
import { freePort } from '../../src/platform/embedded/processes.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { seedDealers } from '../../src/services/people/roster.ts';
import { findTaxpayer, saveIfUnchanged } from '../../src/store/tax/taxpayers.ts';
import { badFields, clientFor, pluck, refused } from '../support/client.ts';
import { launch, untilReady } from '../support/commands.ts';
import { finishedClaim, linesOf } from '../support/requests.ts';
import { useService } from '../support/service.ts';
import { openBills, tallyMessages } from '../support/tally.ts';
import * as model from '../support/tax-model.ts';

const RULES = { rate: 2, individualRate: 1, noPanRate: 20, singleOver: 30_000, yearOver: 100_000 };
const [MARCH, TODAY] = ['2031-03-20', '2031-04-10'];
const reason = 'A mistake';
const paise = (rupees) => Math.round(100 * rupees);
const total = (rows, figureOf) => rows.reduce((sum, row) => sum + paise(figureOf(row)), 0);

const ordersOf = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item, at) => ordersOf(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));

describe('TDS', () => {
  // The company's own year is the calendar's here, and must change nothing about the tax.
  const t = useService({ FINANCIAL_YEAR_START_MONTH: '1' });
  let serial = 0;

  beforeEach(async () => {
    t.at(`${TODAY}T10:00+05:30`);
    await t.admin.put('/tds', {
      ...RULES,
      section: '393',
      paymentCode: '1024',
      individualPaymentCode: '1023',
    });
  });

  const newPan = () => `ZZZCZ${1000 + ++serial}Z`;
  const load = (row) => seedDealers(t.context, numbered([row]), { mayWrite: true });

  async function newDealer(pan = newPan(), fields = {}) {
    const code = `T-${++serial}`;
    const account = { accountName: code, accountNumber: `0000${serial}`, ifsc: 'ZZZZ0000001' };
    const row = {
      dealerCode: code,
      dealerName: code,
      email: `t${serial}@dealer.example`,
      state: 'Goa',
      ...account,
      ...fields,
    };
    await load(pan ? { ...row, pan } : row);
    const path = `/dealers/code/${code}`;
    return { code, row, path, setPan: (pan) => t.manager.whole('put', `${path}/payee`, { ...account, pan }) };
  }

  /** Imports approved claims of these values, and gives their numbers. */
  async function approved(dealer, values, fields) {
    const claims = values.map((value) =>
      finishedClaim(`OLD-${++serial}`, {
        dealerCode: dealer.code,
        completion: { expenses: linesOf([value]) },
        settled: false,
        ...fields,
      }),
    );
    await t.import(claims);
    return pluck(claims, 'requestNumber');
  }

  const importPaid = (dealer, value, day) =>
    approved(dealer, [value], { settled: true, createdAt: `${day}T06:00:00Z` });

  const record = async (number, invoiceDate = MARCH, by = t.manager) => ({
    number,
    ...(await by.post(`/dealer-claims/${number}/invoice`, { invoiceNumber: number, invoiceDate, gstRate: 0 }))
      .invoice,
  });

  async function invoices(dealer, values, day) {
    const recorded = [];
    for (const number of await approved(dealer, values)) recorded.push(await record(number, day));
    return recorded;
  }

  const taxes = async (...args) => pluck(await invoices(...args), 'tdsAmount');
  const cancel = (number, document) =>
    t.finance.post(`/dealer-claims/${number}/${document}/void`, { reason });
  const settleByHand = (number) =>
    t.finance.post(`/dealer-claims/${number}/credit-note`, {
      creditNoteNumber: `N-${number}`,
      date: TODAY,
      kind: 'COMMERCIAL',
    });

  /** Makes and approves a run, and has the bank report these results. */
  async function pay(requestIds, method, ...statuses) {
    const run = await t.manager.post('/payment-runs', {
      method,
      date: TODAY,
      requestIds,
      includeFlagged: true,
    });
    const path = `/payment-runs/${run.runId}`;
    await t.finance.post(`${path}/approve`);
    const payments = await t.manager.all(`${path}/payments`);
    for (const status of statuses)
      await t.manager.post(`${path}/results`, {
        results: payments.flatMap(({ paymentId, netAmount }) => (netAmount > 0 ? { paymentId, status } : [])),
      });
    return run;
  }

  const csvAt = async (path) =>
    parse((await t.manager.whole('get', path)).bytes, { columns: true, bom: true });
  const credited = (journal, account) =>
    total(journal, (line) => (line.account === account ? line.credit - line.debit : 0));
  const registerOf = async ({ code }) =>
    (await t.manager.all('/registers/tds')).filter(({ dealerCode }) => dealerCode === code);
  const shortOf = async ({ code }) =>
    (await t.manager.all('/registers/tds/differences', 2)).find(({ dealerCodes }) =>
      dealerCodes.includes(code),
    )?.shortAmount ?? 0;

  it('is booked in March for an invoice of March, however it is settled in April, and the dealer sees it at once', async () => {
    const dealer = await newDealer();
    const [paid, byHand] = await invoices(dealer, [50_000, 40_000]);
    expect(paid).to.include({ tdsAmount: 1_000, bookedOn: MARCH });
    const own = await t.signIn(dealer.row.email);
    expect(await own.get(`${dealer.path}/statement`)).to.include({ invoiced: 90_000, withheld: 1_800 });
    await t.caughtUp();
    expect(pluck(await own.get('/notifications'), 'message').join()).to.include(
      'TDS of ₹1,000.00 is withheld',
    );

    expect(await pay([paid.number], 'BANK', 'PAID')).to.include({ tdsAmount: 1_000, netAmount: 49_000 });
    await settleByHand(byHand.number);
    const [march, april] = await Promise.all(
      ['to=2031-03-31', 'from=2031-04-01'].map((days) => csvAt(`/journal?${days}`)),
    );
    const payable = `Dealer Claims Payable ${dealer.code}`;
    expect(
      [march, april].flatMap((journal) => [credited(journal, 'TDS Payable'), credited(journal, payable)]),
    ).to.deep.equal([1_800_00, 88_200_00, 0, -88_200_00]);
    const { owed, payments } = await own.get(`${dealer.path}/statement`);
    expect([owed, ...payments.map(({ amount, tdsAmount }) => [amount, tdsAmount])]).to.have.deep.members([
      0,
      [49_000, 1_000],
      [39_200, 800],
    ]);
  });

  it("follows an outlet that gets its sister's PAN, by any of the ways to change one", async () => {
    for (const givePan of [
      (outlet, pan) => outlet.setPan(pan),
      (outlet, pan) => load({ ...outlet.row, pan }),
      (outlet, _pan, gstin) => t.admin.patch(outlet.path, { gstin }),
    ]) {
      const gstin = inventedGstin('GA', 500 + serial);
      const pan = gstin.slice(2, 12);
      const [outlet, sister] = [await newDealer(null), await newDealer(pan)];
      const before = await taxes(outlet, [75_000]);
      await givePan(outlet, pan, gstin);
      expect([
        ...before,
        ...(await taxes(outlet, [28_000])),
        ...(await taxes(sister, [70_000])),
      ]).to.deep.equal([15_000, 560, 1_400]);
    }
  });

  it('counts what another outlet with the PAN has had settled by hand', async () => {
    const pan = newPan();
    const [one, other] = [await newDealer(pan), await newDealer(pan)];
    for (const { number } of await invoices(one, [30_000, 30_000, 30_000])) await settleByHand(number);
    expect(await taxes(other, [20_000])).to.deep.equal([2_200]);
  });

  it('takes imported paid claims as taxed, and counts them for the year that begins in April', async () => {
    const dealer = await newDealer();
    await importPaid(dealer, 400_000, '2030-04-01');
    expect([
      ...(await taxes(dealer, [25_000])),
      ...(await taxes(dealer, [25_000], '2031-04-01')),
    ]).to.deep.equal([500, 0]);
  });

  it('reverses the tax of a forged invoice, and keeps that of the other on its note', async () => {
    const dealer = await newDealer();
    const [sound, forged] = pluck(await invoices(dealer, [40_000, 35_000]), 'number');
    expect(await pay([sound, forged], 'CREDIT_NOTE')).to.include({ tdsAmount: 1_500 });
    await cancel(forged, 'credit-note');
    await cancel(forged, 'invoice');
    await t.finance.post(`/dealer-claims/${forged}/withdraw`, { reason });
    expect(
      (await registerOf(dealer)).map(({ bookedOn, tdsAmount }) => `${bookedOn} ${tdsAmount}`),
    ).to.have.members([`${MARCH} 800`, `${MARCH} 700`, `${TODAY} -700`]);
    expect(await shortOf(dealer)).to.equal(0);
  });

  it('may take a whole invoice, and shows what is left waiting for the next', async () => {
    const dealer = await newDealer(null);
    const [first, , small] = await invoices(dealer, [30_000, 30_000, 100]);
    await importPaid(dealer, 40_000, MARCH);
    const [taken] = await invoices(dealer, [500]);
    expect([small.tdsAmount, taken.tdsAmount, await shortOf(dealer)]).to.deep.equal([0, 500, 11_620]);
    expect(await pay([small.number, taken.number], 'BANK', 'PAID')).to.include({ netAmount: 100 });
    await cancel(first.number, 'invoice');
    expect(await shortOf(dealer)).to.equal(-500);
  });

  it('warns of swapped thresholds and of a PAN that the GSTIN contradicts, and keeps the codes', async () => {
    const { body } = await t.admin.whole('put', '/tds', { ...RULES, singleOver: 100_000, yearOver: 30_000 });
    expect([body.meta.warnings.join(), body.data.paymentCode].join()).to.match(/swapped\?,1024$/);
    const gstin = inventedGstin('GA', 77);
    const typed = await (await newDealer(null, { gstin })).setPan(newPan());
    const later = await t.admin.whole('patch', (await newDealer()).path, { gstin: inventedGstin('GA', 78) });
    for (const answer of [typed, later])
      expect(answer.body.meta.warnings.join()).to.include('not the one inside');
  });

  it("has a certificate's rate for all outlets of its PAN, from when it is entered", async () => {
    const pan = newPan();
    const [dealer, sister] = [await newDealer(pan), await newDealer(pan)];
    const path = `${dealer.path}/tds-certificates`;
    const certificate = { number: 'LOW-1', rate: 0.5, limit: 60_000, from: '2030-04-01', to: '2031-03-31' };
    const put = (certificates, at = path) => t.finance.whole('put', at, { certificates });
    for (const [field, certificates] of Object.entries({
      'certificates.0.to': [{ ...certificate, to: '2030-03-31' }],
      'certificates.0.rate': [{ ...certificate, rate: 101 }],
      'certificates.1.number': [certificate, { ...certificate, number: 'low-1' }],
      certificates: Array(51).fill(certificate),
    }))
      expect(await badFields(put(certificates))).to.deep.equal([field]);
    expect(
      await badFields(put([certificate], `${(await newDealer(null)).path}/tds-certificates`)),
    ).to.deep.equal(['certificates']);
    expect((await put([{ ...certificate, rate: 5 }])).body.meta.warnings.join()).to.include(
      'not below the usual 2%',
    );
    await put([]);

    const before = await taxes(dealer, [40_000]);
    await put([certificate]);
    const [whole, part] = await invoices(sister, [40_000, 40_000]);
    expect([...before, whole.tdsAmount, part.tdsAmount]).to.deep.equal([800, 200, 500]);
    expect((await registerOf(sister)).find(({ invoiceNumber }) => invoiceNumber === part.number)).to.include({
      pan,
      rate: 1.25,
      reason: 'A',
      certificateNumber: 'LOW-1',
      section: '393',
      paymentCode: '1024',
      deducteeCode: '01',
    });
    await cancel(whole.number, 'invoice');
    const read = await t.finance.get(path);
    expect(read).to.deep.equal({ pan, certificates: [{ ...certificate, used: 20_000 }] });
    expect(await t.finance.put(path, read)).to.deep.equal(read);
    expect(
      (await t.admin.get('/audit-log?subject=TDS_CERTIFICATES')).map(({ label }) => label),
    ).to.deep.equal(Array(3).fill(dealer.code));

    const own = await t.signIn(dealer.row.email);
    expect((await own.get(path)).certificates[0].used).to.equal(null);
    await refused(403, own.put(path, { certificates: [] }));
    await refused(403, t.dealer.get(path));
    expect((await put([{ ...certificate, number: 'LOW-2' }])).body.meta.warnings.join()).to.include(
      'do not count towards the limit of LOW-2',
    );
    await put([certificate]);
  });

  it('is taken once from invoices of one PAN that two processes record together, while an outlet changes its PAN', async () => {
    t.at(null);
    const today = new Date().toISOString().slice(0, 10);
    const PORT = String(await freePort());
    const second = launch(['serve'], { ...t.env, PORT });
    try {
      const pan = newPan();
      const outlets = [await newDealer(pan), await newDealer(pan), await newDealer()];
      const numbers = [];
      for (const outlet of outlets) numbers.push(...(await approved(outlet, Array(6).fill(20_000))));
      await untilReady(`http://127.0.0.1:${PORT}`);
      const clients = [t.manager, clientFor(`http://127.0.0.1:${PORT}`, t.manager.token)];
      const [recorded] = await Promise.all([
        Promise.all(numbers.map((number, at) => record(number, today, clients[at % 2]))),
        outlets[2].setPan(pan),
      ]);
      // If the outlet's invoices were all recorded under its old PAN, they passed the threshold there.
      expect([total(recorded, ({ tdsAmount }) => tdsAmount), await shortOf(outlets[0])]).to.deep.equal([
        18 * 400_00,
        0,
      ]);
    } finally {
      await second.stop();
    }
  });

  it("saves no taxpayer that was read before another process saved it, or before the dealer's PAN changed", async () => {
    const [first, second] = [newPan(), newPan()];
    const dealer = await newDealer(first);
    const { userId } = await t.signIn(dealer.row.email);
    const read = (pan) => findTaxpayer(t.db, newTaxpayer(userId, pan));
    // A save that fails may have aborted its transaction, so none of these is committed.
    const wouldSave = (before) =>
      t.db.client.withSession(async (session) => {
        session.startTransaction();
        return saveIfUnchanged(t.db, userId, { before, after: before }, [], session).finally(() =>
          session.abortTransaction(),
        );
      });
    const neverSaved = await read(first);
    await dealer.setPan(second);
    const [left, joined] = [await read(first), await read(second)];
    await invoices(dealer, [100]);
    const answers = [];
    for (const before of [neverSaved, left, joined, await read(second)])
      answers.push(await wouldSave(before));
    expect(answers).to.deep.equal([false, false, false, true]);
  });

  it('agrees with a plain model through a history with returns and simultaneous invoices', async () => {
    const random = seeded(4);
    const pans = { A: model.PANS[0], B: model.PANS[0], C: null };
    const dealers = {};
    for (const [name, pan] of Object.entries(pans)) dealers[name] = await newDealer(pan);
    const numbers = {};
    const inRupees = (value, ...fields) => ({
      ...value,
      ...Object.fromEntries(fields.map((field) => [field, value[field] / 100])),
    });
    const take = {
      rules: ({ rules }) => t.admin.put('/tds', inRupees(rules, 'singleOver', 'yearOver')),
      pan: ({ dealer, pan }) => dealers[dealer].setPan(pan),
      import: ({ dealer, value, day }) => importPaid(dealers[dealer], value / 100, day),
      certificates: ({ dealer, certificates }) =>
        t.finance.put(`${dealers[dealer].path}/tds-certificates`, {
          certificates: certificates.map((each) => inRupees(each, 'limit')),
        }),
      async void({ id }) {
        const { invoice } = await t.manager.get(`/dealer-claims/${numbers[id]}`);
        if (invoice.tdsAmount < invoice.totalAmount) await pay([numbers[id]], 'BANK', 'PAID', 'FAILED');
        await cancel(numbers[id], 'invoice');
        delete numbers[id];
      },
    };
    // The order of simultaneous invoices is not known, so this holds the books of every order that explains their tax.
    let possible = [
      { ...model.newBooks(pans), rules: { ...RULES, singleOver: 30_000_00, yearOver: 100_000_00 } },
    ];
    const seen = new Set();
    for (let id = 0; id < 400; id += 10) {
      const step = model.inventStep(possible[0], random, id);
      seen.add(step.kind);
      if (step.kind !== 'invoice') {
        await take[step.kind](step);
        for (const books of possible) model.STEPS[step.kind](books, step);
        continue;
      }
      const together = [
        step,
        ...(id % 40 === 0 ? [1, 2] : []).map((more) => model.inventInvoice(possible[0], random, id + more)),
      ];
      for (const each of together)
        [numbers[each.id]] = await approved(dealers[each.dealer], [each.value / 100]);
      await Promise.all(
        together.map(
          async (each) => (each.tax = paise((await record(numbers[each.id], each.day)).tdsAmount)),
        ),
      );
      const explaining = possible.flatMap((before) =>
        ordersOf(together).flatMap((order) => {
          const books = structuredClone(before);
          return order.every((each) => model.book(books, each) === each.tax) ? books : [];
        }),
      );
      possible = [...new Map(explaining.map((books) => [JSON.stringify(books), books])).values()];
      expect(possible, JSON.stringify(together)).not.to.have.length(0);
    }
    expect(seen).to.have.keys('invoice', ...Object.keys(model.STEPS));
    const shorts = [];
    for (const dealer of Object.values(dealers)) shorts.push(paise(await shortOf(dealer)));
    expect(
      possible.map((books) => Object.keys(pans).map((name) => model.shortOf(books, name))),
    ).to.deep.include(shorts);
    const { tdsAmount } = await pay(Object.values(numbers), 'BANK', 'PAID');
    expect(paise(tdsAmount))
      .to.equal(total(Object.values(possible[0].invoices), ({ tax }) => tax / 100))
      .and.be.above(0);
    const open = Object.keys(openBills(await tallyMessages(t.manager, '/journal', 'VOUCHER'))).join();
    for (const { code } of Object.values(dealers)) expect(open).not.to.include(` ${code}:`);
  });

  it('has a register that equals the journal and the invoice register in any period', async () => {
    for (const period of ['to=2031-03-31', 'from=2031-04-01', `from=${MARCH}&to=${MARCH}`]) {
      const totals = await t.manager.get(`/registers/tds/totals?${period}`);
      const registers = [
        await t.manager.all(`/registers/tds?${period}`, 20),
        await csvAt(`/registers/tds/export?${period}`),
        [totals],
        totals.byCode,
        await csvAt(`/registers/invoices/export?${period}`),
      ];
      const journal = await csvAt(`/journal?${period}`);
      for (const [column, booked] of Object.entries({
        tdsAmount: credited(journal, 'TDS Payable'),
        taxableValue: -credited(journal, 'Dealer Marketing Expenses'),
      })) {
        expect(booked).not.to.equal(0);
        for (const rows of registers)
          expect(
            total(rows, (row) => row[column]),
            `${period} ${column}`,
          ).to.equal(booked);
      }
    }
    expect(
      (await csvAt('/registers/tds/export')).find(({ taxableValue }) => taxableValue === '75000.00'),
    ).to.include({
      pan: 'PANNOTAVBL',
      deducteeCode: '02',
      rate: '20',
      tdsAmount: '15000.00',
      reason: 'C',
    });
    const { bytes } = await t.manager.whole('get', '/registers/tds/export?format=xlsx');
    expect(bytes.subarray(0, 2).toString()).to.equal('PK');
    for (const path of ['', '/totals', '/export'])
      await refused(400, t.manager.get(`/registers/tds${path}?from=${TODAY}&to=${MARCH}`));
  });

  it('is proved by verify, which names a forged tax, sum, rate or row', async () => {
    const pan = newPan();
    const [{ number }] = await invoices(await newDealer(pan), [50_000]);
    const { claims, taxpayers, tdsEntries } = t.db.driver;
    for (const [collection, filter, $set, fault] of [
      [
        claims,
        { requestNumber: number },
        { 'invoice.tds.tdsPaise': 900_00 },
        /sum of tax disagrees.*journal's tds account/,
      ],
      [claims, { requestNumber: number }, { 'invoice.portions': [] }, /is not counted for its tax/],
      [taxpayers, { _id: pan }, { 'dealers.0.lots.0.ratePercent': 1 }, /is not what is due on them/],
      [tdsEntries, { requestNumber: number }, { tdsPaise: 1 }, /TDS register of 2031-03-20 disagrees/],
    ]) {
      const sound = await collection.findOneAndUpdate(filter, { $set });
      const { faults } = await verify(t.context);
      await collection.replaceOne({ _id: sound._id }, sound);
      expect(faults.join()).to.match(fault);
    }
  });
});
