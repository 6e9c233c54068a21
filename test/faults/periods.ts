// Closes a period while invoices for it are being sent, and kills both workers in the middle of the close. The check
// uses none of the product's code.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { eventually } from '../support/client.ts';
import { claimflow, untilReady } from '../support/commands.ts';
import { finishedClaim } from '../support/requests.ts';

const ADMIN = 'admin@example.com';
const VALUE = 1_000;
const INVOICES = 60;

/** The rest of the run approves and books nothing until long after these days. */
const [THROUGH, NEXT_DAY] = ['2024-03-31', '2024-04-01'];

async function addClaims({ env }, dealers, count) {
  const numbers = Array.from({ length: count }, (_claim, index) => `OWED-${index}`);
  const lines = numbers.map((number, index) =>
    finishedClaim(number, {
      dealerCode: dealers[index % dealers.length].dealerCode,
      createdAt: '2024-03-01T04:30:00Z',
      completion: { expenses: [{ description: 'Ground', category: 'Venue', amount: VALUE }] },
      settled: false,
    }),
  );
  const path = join(env.DATA_DIR, 'owed.jsonl');
  writeFileSync(path, lines.map((line) => JSON.stringify(line)).join('\n'));
  expect((await claimflow(['import-claims', path], env)).code).to.equal(0);
  return numbers;
}

/** Kills the workers once one of them has taken a step. Gives true if the close was unfinished after that. */
async function killMidway({ workers }, db) {
  const findClose = () => db.collection('period_changes').findOne();
  const first = await findClose();
  while (first.progress && (await findClose()).accruals === first.accruals) await sleep(2);
  await Promise.all(workers.map((worker) => worker.stop('SIGKILL')));
  const wasMidway = (await findClose()).progress !== null;
  await Promise.all(workers.map((worker) => untilReady(worker.start().url)));
  return wasMidway;
}

async function checkEachCostOnce(db, numbers, toldInPeriod) {
  const vouchers = await db
    .collection('vouchers')
    .find({ bookedOn: { $lte: NEXT_DAY } })
    .toArray();
  const claimsOf = (kind, day) =>
    vouchers
      .filter((voucher) => voucher.kind === kind && voucher.bookedOn === day)
      .map(({ narration }) => narration.split(' ').at(-1))
      .sort();
  const accrued = claimsOf('ACCRUAL', THROUGH);
  expect(claimsOf('INVOICE', THROUGH), 'invoices in the period').to.deep.equal(toldInPeriod.toSorted());
  expect([...accrued, ...toldInPeriod].sort(), 'each claim accrued or invoiced').to.deep.equal(
    numbers.toSorted(),
  );
  expect(claimsOf('REVERSAL', NEXT_DAY), 'each accrual reversed').to.deep.equal(accrued);
  const expense = vouchers
    .filter(({ bookedOn }) => bookedOn <= THROUGH)
    .flatMap(({ lines }) => lines.filter(({ account }) => account === 'expense'))
    .reduce((total, { amountPaise }) => total + amountPaise, 0);
  expect(expense, "the period's expense").to.equal(numbers.length * VALUE * 100);
  return accrued.length;
}

export async function closeThroughFaults(cluster, db, send, dealers, claims) {
  const numbers = await addClaims(cluster, dealers, claims);
  const waiting = numbers.slice(0, INVOICES).entries();
  const toldInPeriod = [];
  let closing;
  async function client() {
    for (const [index, invoiceNumber] of waiting) {
      if (index === INVOICES / 4)
        closing = send(ADMIN, '/periods/close', { through: THROUGH }, 'close').then(() =>
          killMidway(cluster, db),
        );
      const invoice = { invoiceNumber, invoiceDate: THROUGH, gstRate: 18 };
      const { data } = await send(ADMIN, `/dealer-claims/${invoiceNumber}/invoice`, invoice, invoiceNumber);
      if (data.invoice.bookedOn === THROUGH) toldInPeriod.push(invoiceNumber);
    }
  }
  await Promise.all(Array.from({ length: 4 }, client));
  expect(await closing, 'workers killed in the middle of the close').to.equal(true);
  await eventually(
    async () => expect((await send(ADMIN, '/periods')).data.closedThrough).to.equal(THROUGH),
    120_000,
  );
  const accruals = await checkEachCostOnce(db, numbers, toldInPeriod);
  return `A close accrued ${accruals} claims once each, through a kill of both workers. Of ${INVOICES} invoices that raced it, ${toldInPeriod.length} came before it.`;
}
