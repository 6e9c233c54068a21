// Each folder test/fixtures/format-N was written by the release that had that format. All people and claims are invented.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { BSON, MongoClient } from 'mongodb';
import { formatDay } from '../../src/domain/calendar/days.ts';
import { RUN_STATUSES } from '../../models/vocabulary.ts';
import { inventedGstin } from '../../scripts/samples/people.ts';
import { batchesInBackup, inspectBackup } from '../../src/files/installation/backup-file.ts';
import { leaseServers } from '../../src/platform/embedded/lease.ts';
import { existingUser, tokenFor } from '../../src/services/access/tokens.ts';
import { prepare } from '../../src/services/installation/installation.ts';
import { verify } from '../../src/services/installation/verify.ts';
import { refreshKpis, stalePartitions } from '../../src/services/kpis/refresh.ts';
import { dispatchEvents } from '../../src/services/messages/dispatch.ts';
import { runsWithSteps, takeStep } from '../../src/services/payments/steps.ts';
import { writeSetting } from '../../src/store/installation/settings.ts';
import { addInvoiceTax } from '../../src/store/migrations/add-invoice-tax.ts';
import { clientFor, eventually, pluck, refused } from '../support/client.ts';
import { claimflow, scratchFolder } from '../support/commands.ts';
import { newInstallation } from '../support/servers.ts';
import { emailOf, startApi, validateEveryDocument } from '../support/service.ts';
import { openBills, tallyMessages } from '../support/tally.ts';

const fixtureOf = (format) => ({
  backup: `test/fixtures/format-${format}/data.bson.gz`,
  ...JSON.parse(readFileSync(`test/fixtures/format-${format}/seen.json`, 'utf8')),
});

/** Restores a backup, and starts an API on it whose clock stands at `now`. */
async function restore(backup, now) {
  const env = { ...newInstallation(), COMPANY_GSTIN: inventedGstin('KA', 1) };
  expect((await claimflow(['restore', backup], env)).code).to.equal(0);
  const api = await startApi(env, () => new Date(now));
  const signIn = async (name) =>
    clientFor(api.url, tokenFor(api.context, await existingUser(api.context, emailOf(name))));
  return { api, signIn };
}

/** Fills an embedded data folder with the documents and indexes that the release had in its own. */
async function layOutFolder({ backup, indexes }) {
  const DATA_DIR = scratchFolder();
  const lease = await leaseServers(DATA_DIR, ['mongodb'], () => undefined);
  const client = new MongoClient(lease.urls.mongodb);
  try {
    for (const [name, list] of Object.entries(indexes))
      await client.db().collection(name).createIndexes(BSON.EJSON.deserialize(list));
    for await (const { collection, documents } of batchesInBackup(backup, await inspectBackup(backup)))
      await client.db().collection(collection).insertMany(documents);
  } finally {
    await client.close();
    await lease.release();
  }
  return { DATA_DIR };
}

/** The trail's sentences are written when they are read. These are the ways in which their words have changed since. */
const reworded = (message) =>
  message
    .replace(/^Claimflow marked the request (\w+)/, 'The request was $1')
    .replace(/\d{4}-\d\d-\d\d(?=\.$)/, formatDay);

/** Everything that the release answered must still be answered. Flags, cautions, actions and hours may have changed. */
function expectToInclude(now, then, path) {
  if (path.endsWith('.message') && now !== then)
    return expect(now, path).to.be.oneOf([
      reworded(then),
      reworded(then).replace(/(?<=[Tt]he )request/, 'claim'),
    ]);
  if (then === null || typeof then !== 'object') return expect(now, path).to.equal(then);
  if (now.isWaiting === false) then = { ...then, message: then.message.replace(/ It now waits .*/, '') };
  if (Array.isArray(then)) expect(now, path).to.have.length(then.length);
  for (const [key, value] of Object.entries(then))
    if (!['flags', 'cautions', 'allowedActions', 'hoursUsed', 'breached'].includes(key))
      expectToInclude(now[key], value, `${path}.${key}`);
}

/** The journal has gained columns at its end, and the vouchers in which the upgrade booked the tax of unpaid invoices. */
const releasedPartOf = (journal) =>
  stringify(
    parse(journal, { bom: true }).flatMap((row) => (row[1].endsWith('-TDS') ? [] : [row.slice(0, 6)])),
    { bom: true, record_delimiter: '\r\n' },
  );

const WARNINGS = [
  'control 2: it was settled by the only person who passed its expenses',
  'control 3: the submitter of a form decided on it',
  'control 4: an overrun passed a threshold without that level',
  'control 4: a line was raised after a vote of the same level',
  'control 5: its invoice number is also on',
  'control 5: its credit note number is also on',
];

describe('data of format 2', () => {
  const fixture = fixtureOf(2);
  const { answers } = fixture;

  it('opens from its folder, and what breaks a newer control is a warning', async () => {
    const { code, stdout } = await claimflow(['verify'], await layOutFolder(fixture));
    expect(code, stdout).to.equal(0);
    for (const warning of WARNINGS) expect(stdout).to.match(new RegExp(`^Warning: REQ-\\S+ ${warning}`, 'm'));
    expect(stdout).to.include(`0 faults, ${WARNINGS.length} warnings.`);
  });

  describe('restored from a backup', () => {
    let api, signIn;
    const numberOf = (title) =>
      Object.values(answers).find((answer) => (answer.workflow ?? answer).title === title).requestNumber;
    const invoice = { invoiceNumber: 'NEW', invoiceDate: '2026-12-01', gstRate: 18 };
    const note = { creditNoteNumber: 'NEW', date: '2026-12-01', kind: 'COMMERCIAL' };

    before(async () => ({ api, signIn } = await restore(fixture.backup, '2026-12-02T10:00Z')));
    after(() => api.stop());

    it('answers all that the release answered, also after its last migration has run twice', async () => {
      await writeSetting(api.context.db, 'formatVersion', 2);
      await prepare(api.context);
      const manager = await signIn('manager');
      expect(Object.keys(answers)).not.to.have.length(0);
      for (const [path, answer] of Object.entries(answers))
        expectToInclude(await manager.get(path), answer, path);
    });

    it('has the indexes that its attachments are read by', async () => {
      const { database } = api.context.db;
      expect(await database.collection('files.chunks').indexExists('files_id_1_n_1')).to.equal(true);
      expect(await database.collection('files.files').indexExists('filename_1_uploadDate_1')).to.equal(true);
    });

    it("knows who skipped, and tells the dealer's note from the reviewer's", async () => {
      const admin = await signIn('admin');
      const path = `/dealer-claims/${numberOf('Skipped')}`;
      await refused(403, admin.post(`${path}/credit-note`, note), 'SEPARATION_OF_DUTIES');
      expect(pluck((await admin.get(path)).flags, 'type')).to.deep.equal(['UNREVIEWED']);
      const noted = `/dealer-claims/${numberOf('Noted')}`;
      const forms = [
        (await admin.get(`${noted}/revisions`))[0].snapshot,
        (await admin.get(noted)).proposalDetails,
      ];
      expect(forms.map(({ costItems: [line] }) => [line.submitterNotes, line.reviewerNotes])).to.deep.equal([
        ['First', 'Too dear'],
        ['Second', 'Still dear'],
      ]);
    });

    it('can be finished, and keeps its document numbers taken', async () => {
      const [lead, finance, manager] = await Promise.all(['lead', 'finance', 'manager'].map(signIn));
      const [waiting] = await lead.get('/workflows?view=pending');
      await lead.post(`/workflows/${waiting.requestId}/levels/${waiting.approvalLevels[2].levelId}/approve`);
      const twin = `/dealer-claims/${numberOf('Twin invoice')}`;
      await refused(
        409,
        finance.post(`${twin}/credit-note`, { ...note, creditNoteNumber: 'CN-1' }),
        'DUPLICATE_CREDIT_NOTE',
      );
      await finance.post(`${twin}/credit-note`, note);
      const overrun = `/dealer-claims/${numberOf('Overrun')}`;
      await refused(
        409,
        manager.post(`${overrun}/invoice`, { ...invoice, invoiceNumber: 'twin' }),
        'DUPLICATE_INVOICE',
      );
      await manager.post(`${overrun}/invoice`, invoice);
      expect((await verify(api.context)).faults).to.deep.equal([]);
      await validateEveryDocument(api.context.db);
    });
  });
});

describe('data of format 4', () => {
  const fixture = fixtureOf(4);

  async function releasedVouchers() {
    const vouchers = [];
    for await (const { collection, documents } of batchesInBackup(
      fixture.backup,
      await inspectBackup(fixture.backup),
    ))
      if (collection === 'vouchers') vouchers.push(...documents);
    return vouchers;
  }

  it('opens from its folder, with the indexes that it had', async () => {
    const { code, stdout } = await claimflow(['verify'], await layOutFolder(fixture));
    expect([code, stdout.trim().split('\n').at(-1)]).to.deep.equal([0, '20 requests checked, 0 faults.']);
  });

  describe('restored from a backup', () => {
    let api, signIn;
    before(async () => ({ api, signIn } = await restore(fixture.backup, '2026-12-01T10:00Z')));
    after(() => api.stop());

    it('answers each person all that the release answered, and keeps its files and keys', async () => {
      expect(fixture.answers).to.have.keys('manager', 'asha', 'dealer', 'extra', 'boss');
      for (const [name, answers] of Object.entries(fixture.answers)) {
        const person = await signIn(name);
        for (const [path, answer] of Object.entries(answers))
          expectToInclude(await person.get(path), answer, `${name} ${path}`);
      }
      const manager = await signIn('manager');
      const hashOf = async (path) => {
        const { bytes } = await manager.whole('get', path);
        return createHash('sha256')
          .update(path.startsWith('/journal') ? releasedPartOf(bytes) : bytes)
          .digest('hex');
      };
      expect(await Promise.all(Object.keys(fixture.files).map(hashOf)))
        .to.deep.equal(Object.values(fixture.files))
        .and.have.length(3);
      expect(await clientFor(api.url, fixture.apiKey).get('/me')).to.include({ email: emailOf('asha') });
    });

    it('keeps the ids that Tally knows its vouchers by, and sets each against a bill', async () => {
      const manager = await signIn('manager');
      const vouchers = await tallyMessages(manager, '/journal', 'VOUCHER');
      const released = pluck(await releasedVouchers(), '_id');
      expect(released).not.to.have.length(0);
      expect(pluck(vouchers, '@REMOTEID')).to.include.members(released);
      expect(Math.min(...Object.values(openBills(vouchers)))).to.be.above(0);
    });

    it('has its search blocks packed and its KPIs counted again', async () => {
      const { db } = api.context;
      await dispatchEvents(api.context);
      await eventually(async () => {
        for (const partition of await stalePartitions(api.context)) await refreshKpis(api.context, partition);
        expect(await db.marks.countDocuments()).to.equal(0);
      });
      expect(await verify(api.context)).to.deep.include({ faults: [], monthsSkipped: [] });
    });

    it('finishes the runs that were under way, and can be worked on', async () => {
      const [finance, lead] = await Promise.all(['finance', 'lead'].map(signIn));
      const runs = () => finance.get('/payment-runs');
      expect(new Set(pluck(await runs(), 'status'))).to.have.keys(RUN_STATUSES);
      for (const runId of await runsWithSteps(api.context)) while (await takeStep(api.context, runId));
      for (const { runId, status } of await runs())
        if (status === 'DRAFT') await finance.post(`/payment-runs/${runId}/approve`);
      expect(new Set(pluck(await runs(), 'status'))).to.have.keys('APPROVED', 'CANCELLED');

      const reserved = async () => (await finance.get('/budgets/RIDES-RE-KA-014')).reserved;
      const own = (await lead.get('/workflows?view=pending')).find(({ title }) => title === 'Own');
      expect(await reserved()).to.equal(0);
      await lead.post(`/workflows/${own.requestId}/levels/${own.approvalLevels[2].levelId}/approve`);
      expect(await reserved()).to.equal(15_000);
      expect((await verify(api.context)).faults).to.deep.equal([]);
      await validateEveryDocument(api.context.db);
    });

    it('taxes each invoice once, whether it was paid, unpaid or in a run, and keeps its vouchers', async () => {
      const { db, config } = api.context;
      const [manager, finance, admin] = await Promise.all(['manager', 'finance', 'admin'].map(signIn));
      await addInvoiceTax(db, config);
      const taxes = {
        '0008': 722, // unpaid
        '0009': 0, // settled by hand, and caught up on by 0014
        '0011': 789, // paid
        '0012': 811, // its payment failed
        '0013': 8_333, // in an approved run
        '0014': 1_600, // settled by a run's credit note
        '0015': 878, // its run was cancelled
        '0016': 900, // in a draft
        '0017': 922, // in a run that was being approved
        '0018': 9_444, // in a run that was being made
      };
      const pathOf = (serial) => `/dealer-claims/REQ-2026-12-${serial}`;
      for (const [serial, tax] of Object.entries(taxes))
        expect((await manager.get(pathOf(serial))).invoice.tdsAmount, serial).to.equal(tax);

      // The tax of 0011 is in the voucher of its payment, which now comes back. Its invoice is then entered again.
      const report = ({ runId, paymentId }, status) =>
        manager.post(`/payment-runs/${runId}/results`, { results: [{ paymentId, status }] });
      await report((await manager.get(pathOf('0011'))).payment, 'FAILED');
      const dealer = await signIn('dealer');
      for (const serial of ['0011', '0015']) {
        await dealer.post(`${pathOf(serial)}/invoice/void`, { reason: 'A typo' });
        await dealer.post(`${pathOf(serial)}/invoice`, {
          invoiceNumber: serial,
          invoiceDate: '2026-12-01',
          gstRate: 18,
        });
      }
      for (const serial of Object.keys(taxes)) {
        const { settlementState, payment } = await manager.get(pathOf(serial));
        if (payment?.status === 'PENDING') await report(payment, 'PAID');
        else if (settlementState !== 'SETTLED')
          await finance.post(`${pathOf(serial)}/credit-note`, {
            creditNoteNumber: serial,
            date: '2026-12-01',
            kind: 'COMMERCIAL',
          });
      }

      // That is 2% of 244,441 and of 86,665, and 20% of 88,887 for the dealer without a PAN.
      const due = 4_889 + 1_733 + 17_777;
      const stored = await db.driver.vouchers.find().toArray();
      const balanceOf = (name) =>
        pluck(stored, 'lines')
          .flat()
          .reduce((sum, { account, amountPaise }) => sum + (account === name ? amountPaise : 0), 0);
      expect([balanceOf('tds'), balanceOf('dealer')]).to.deep.equal([-100 * due, 0]);
      expect(await admin.get('/registers/tds/totals')).to.include({ tdsAmount: due });
      expect(await admin.get('/registers/tds/differences')).to.deep.equal([]);
      expect(openBills(await tallyMessages(manager, '/journal', 'VOUCHER'))).to.deep.equal({});
      for (const { _id, date, lines } of await releasedVouchers())
        expect(
          stored.find((voucher) => voucher._id === _id),
          _id,
        ).to.deep.include({ date, lines });
      expect((await verify(api.context)).faults).to.deep.equal([]);
    });
  });
});
