// The fault run's budget tree and programme, and a client that keeps changing them.
import { setTimeout as sleep } from 'node:timers/promises';

export const PROGRAMME_CODE = 'HALF';
export const CLAIMS = 'CLAIMS';
const [ROOT, SPARE] = ['FAULTS', 'SPARE'];
export const STAFF = { initiator: 'asha@maker.example', lead: 'vikram@maker.example' };

export const allocationOf = ({ dealerCode }) => `${CLAIMS}-${dealerCode}`;

/** Gives each budget's amount in rupees, which `manageFundsUntil` keeps up to date. */
export async function createFunds(send, dealers) {
  const amounts = { [ROOT]: 1e11, [CLAIMS]: 5e10, [SPARE]: 1e10 };
  for (const [budgetCode, amount] of Object.entries(amounts))
    await send(
      '/budgets',
      { budgetCode, name: 'Faults', amount, parentCode: budgetCode === ROOT ? null : ROOT },
      budgetCode,
    );
  const allocations = dealers.map(({ dealerCode }) => ({ dealerCode, amount: 1e8 }));
  await send(`/budgets/${CLAIMS}/allocations`, { allocations }, 'allocations');
  for (const dealer of dealers) amounts[allocationOf(dealer)] = 1e8;
  const programme = {
    programmeCode: PROGRAMME_CODE,
    name: 'Half',
    budgetCode: CLAIMS,
    from: '2020-01-01',
    to: '2099-12-31',
    teams: [{ ownerEmail: STAFF.initiator, departmentLeadEmail: STAFF.lead }],
    activities: [{ activityType: 'Ride Event', sharePercent: 50 }],
  };
  await send('/programmes', programme, 'programme');
  return amounts;
}

/** Changes the budgets that the claims draw on. Gives each command's reason, which is its own mark. */
export async function manageFundsUntil(isOver, send, random, amounts, dealers, pauseMs) {
  const marks = [];
  async function command(path, body) {
    const reason = `funds/${marks.length}`;
    await send(`/budgets/${path}`, { ...body, reason }, reason);
    marks.push(reason);
    await sleep(pauseMs);
  }
  for (let round = 0; !isOver(); round++) {
    const amount = random.integer(1, 1_000);
    await command(`${SPARE}/transfer`, { toCode: CLAIMS, amount });
    amounts[SPARE] -= amount;
    await command(`${CLAIMS}/adjust`, { amount: (amounts[CLAIMS] += 2 * amount) });
    const dealer = random.pick(dealers);
    const allocation = { dealerCode: dealer.dealerCode, amount: (amounts[allocationOf(dealer)] += amount) };
    await command(`${CLAIMS}/allocations`, { allocations: [allocation] });
    const budgetCode = `SHORT-${round}`;
    await send('/budgets', { budgetCode, name: 'Short-lived', amount, parentCode: CLAIMS }, budgetCode);
    await command(`${budgetCode}/close`);
    amounts[budgetCode] = 0;
  }
  return marks;
}
