// Makes and approves payment runs, and kills something in the middle of each half. The check uses none of
// the product's code.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { eventually } from '../support/client.ts';
import { claimflow, untilReady } from '../support/commands.ts';
import { finishedClaim } from '../support/requests.ts';
import { recoverFrom, settleRecoveries } from './recoveries.ts';

const [MAKER, APPROVER] = ['admin@example.com', 'meera@maker.example'];
const VALUE = 10_000;
const today = () => new Date().toISOString().slice(0, 10);

/** An API takes the steps of a small run itself, and a worker those of a larger one. */
const ROUNDS = [
  { victim: 'apis', method: 'CREDIT_NOTE', claims: 200 },
  { victim: 'workers', method: 'BANK', claims: 300 },
  { victim: 'primary', method: 'CREDIT_NOTE', claims: 300 },
];

async function addInvoices({ env }, send, dealers, prefix, count) {
  const dealerOf = (index) => dealers[index % dealers.length];
  const numbers = Array.from({ length: count }, (_claim, index) => `${prefix}-${index}`);
  const completion = { expenses: [{ description: 'Ground', category: 'Venue', amount: VALUE }] };
  const path = join(env.DATA_DIR, `${prefix}.jsonl`);
  const lines = numbers.map((number, index) =>
    finishedClaim(number, { dealerCode: dealerOf(index).dealerCode, completion, settled: false }),
  );
  writeFileSync(path, lines.map((line) => JSON.stringify(line)).join('\n'));
  expect((await claimflow(['import-claims', path], env)).code).to.equal(0);
  for (let first = 0; first < count; first += 20) {
    await Promise.all(
      numbers
        .slice(first, first + 20)
        .map((invoiceNumber, offset) =>
          send(
            dealerOf(first + offset).email,
            `/dealer-claims/${invoiceNumber}/invoice`,
            { invoiceNumber, invoiceDate: today(), gstRate: 18 },
            invoiceNumber,
          ),
        ),
    );
  }
  return numbers;
}

/** Waits until some payments match, kills, and restarts. Gives true if the run was still unfinished after the kill. */
async function killMidway(cluster, db, victim, runFilter, paymentFilter) {
  const targets = victim === 'primary' ? [await cluster.primary()] : cluster[victim];
  const findRun = () => db.collection('payment_runs').findOne(runFilter);
  const done = async () =>
    db.collection('payments').countDocuments({ ...paymentFilter, runId: (await findRun())?._id });
  while ((await done()) === 0) await sleep(2);
  const wasBusy = (await findRun()).isBusy;
  await Promise.all(targets.map((target) => target.stop('SIGKILL')));
  for (const target of targets) target.start();
  await Promise.all(victim === 'primary' ? [cluster.primary()] : targets.map(({ url }) => untilReady(url)));
  return wasBusy;
}

async function checkPaidOnce(db, numbers, dealers, recoveredPaise) {
  const payments = await db.collection('payments').find().toArray();
  const paid = payments.flatMap(({ invoices }) => invoices.map(({ requestNumber }) => requestNumber));
  expect(paid.sort(), 'each invoice in one payment').to.deep.equal(numbers.toSorted());
  expect(
    await db
      .collection('dealer_claims')
      .countDocuments({ requestNumber: { $in: numbers }, settlementState: 'SETTLED' }),
  ).to.equal(numbers.length);
  const serials = payments
    .filter(({ method }) => method === 'CREDIT_NOTE')
    .map(({ reference }) => Number(reference.slice(-5)));
  expect(
    serials.sort((one, other) => one - other),
    'no gap',
  ).to.deep.equal(Array.from({ length: 2 * dealers.length }, (_note, index) => index + 1));
  const balances = {};
  for await (const { lines } of db.collection('vouchers').find())
    for (const { account, amountPaise } of lines) balances[account] = (balances[account] ?? 0) + amountPaise;
  // Every dealer passes the year's threshold, so in the end each invoice has borne 2% exactly once.
  expect(balances).to.include({
    dealer: 0,
    expense: numbers.length * VALUE * 100 - recoveredPaise,
    tds: -numbers.length * VALUE * 2,
  });
}

export async function payThroughFaults(cluster, db, send, dealers) {
  const put = (path, body) => send(MAKER, path, body, 'unused', { method: 'PUT' });
  await put('/tds', { rate: 2, individualRate: 1, noPanRate: 20, singleOver: 30_000, yearOver: 100_000 });
  for (const [index, { dealerCode }] of dealers.entries())
    await put(`/dealers/code/${dealerCode}/payee`, {
      accountName: dealerCode,
      accountNumber: `00000${index}`,
      ifsc: 'ZZZZ0000001',
    });

  const numbers = [];
  const wereMidway = [];
  const recovered = [];
  /** Only the claims of the first round are used, once it has paid them. */
  function recoverSome(round) {
    const some = round === 0 ? [] : numbers.slice(recovered.length, recovered.length + 5);
    recovered.push(...some);
    return recoverFrom(send, some);
  }
  for (const [round, { victim, method, claims }] of ROUNDS.entries()) {
    const requestIds = await addInvoices(cluster, send, dealers, `PAY${round}`, claims);
    numbers.push(...requestIds);
    await recoverSome(round);
    const runFilter = { runNumber: `RUN-000${round + 1}` };
    const [whileMaking, made] = await Promise.all([
      killMidway(cluster, db, victim, runFilter, {}),
      send(
        MAKER,
        '/payment-runs',
        { method, date: today(), requestIds, includeFlagged: true },
        `run ${round}`,
      ),
      recoverSome(round),
    ]);
    const path = `/payment-runs/${made.data.runId}`;
    const until = (status) =>
      eventually(
        async () => expect((await send(MAKER, path)).data).to.include({ status, isBusy: false }),
        120_000,
      );
    await until('DRAFT');
    const [whileApproving] = await Promise.all([
      killMidway(cluster, db, victim, runFilter, { isApproved: true }),
      send(APPROVER, `${path}/approve`, {}, `approval ${round}`),
      recoverSome(round),
    ]);
    await until('APPROVED');
    wereMidway.push(whileMaking, whileApproving);
    if (method !== 'BANK') continue;
    const results = (await send(MAKER, `${path}/payments?limit=200`)).data.map(({ paymentId }) => ({
      paymentId,
      status: 'PAID',
    }));
    await send(MAKER, `${path}/results`, { results }, `results ${round}`);
    await until('APPROVED');
  }
  await checkPaidOnce(db, numbers, dealers, await settleRecoveries(db, send, recovered, today()));
  expect(wereMidway, 'kills in the middle of a run').to.include(true);
  return `${numbers.length} invoices were each paid and taxed once in ${ROUNDS.length} runs, through ${wereMidway.length} kills, of which ${wereMidway.filter(Boolean).length} fell in the middle of a run's steps. ${recovered.length} recoveries were each netted or repaid once.`;
}
