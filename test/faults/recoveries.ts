// Recovers money while payment runs are made and processes are killed. The check uses none of the product's code.
import { expect } from 'chai';

const [ASKER, APPROVER] = ['admin@example.com', 'meera@maker.example'];
const AMOUNT = 700;
const total = (parts) => parts.reduce((sum, { amountPaise }) => sum + amountPaise, 0);

/** Asks for and approves one recovery on each of these paid claims. */
export async function recoverFrom(send, numbers) {
  for (const number of numbers) {
    const body = { amount: AMOUNT, reason: 'A forged bill' };
    const { data } = await send(ASKER, `/dealer-claims/${number}/recoveries`, body, `ask ${number}`);
    await send(APPROVER, `/recoveries/${data.recoveryId}/approve`, {}, `approve ${number}`);
  }
}

/** Has what no run netted repaid, and checks that each recovery was taken exactly once. Gives their sum in paise. */
export async function settleRecoveries(db, send, numbers, date) {
  for (const { recoveryId } of (await send(ASKER, '/recoveries?status=OPEN&limit=200')).data)
    await send(ASKER, `/recoveries/${recoveryId}/repaid`, { date, reference: 'U1' }, `repaid ${recoveryId}`);
  const all = (name, filter = {}) => db.collection(name).find(filter).toArray();
  const recoveries = await all('recoveries');
  expect(recoveries.map(({ requestNumber }) => requestNumber)).to.have.members(numbers);
  const nettings = (await all('payments')).flatMap(({ invoices }) =>
    invoices.flatMap((each) => each.nettings ?? []),
  );
  const repayments = await all('vouchers', { kind: 'REPAYMENT' });
  expect(nettings, 'nettings').not.to.have.length(0);
  for (const { _id, requestId, requestNumber } of recoveries) {
    const netted = total(nettings.filter(({ recoveryId }) => recoveryId === _id));
    const lines = repayments.filter(({ sourceId }) => sourceId === _id).flatMap((voucher) => voucher.lines);
    const repaid = total(lines.filter(({ account }) => account === 'bank'));
    expect(netted + repaid, `${requestNumber}: taken once`).to.equal(AMOUNT * 100);
    expect(await all('activities', { requestId, type: 'RECOVERY_APPROVED' })).to.have.length(1);
  }
  return numbers.length * AMOUNT * 100;
}
