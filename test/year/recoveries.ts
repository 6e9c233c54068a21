import { refused } from '../support/client.ts';
import { addDays } from './model/basics.ts';
import { rupees } from './money.ts';

const reason = 'An audit found a bill to be false';

/** Gives a part of what the dealer owes and no pending payment nets. */
const partOf = ({ owed, held }) => Math.floor((owed - held) / 4);

async function* repay(year, path, recovery) {
  const amount = partOf(recovery);
  const [date, reference] = [addDays(year.today, -1), `UTR${year.serial()}`];
  await year.clerk.post(`${path}/repaid`, { date, reference, amount: rupees(amount) });
  year.books.repay(recovery, amount, date);
  year.count('repayment');
  if (!year.chance('repayment voided', 0.2)) return;
  yield year.random.integer(0, 20);
  await year.clerk.post(`${path}/repaid/void`, { reference, reason });
  year.books.repay(recovery, -amount, year.today);
  year.count('repayment voided');
}

async function waive(year, path, recovery) {
  const amount = partOf(recovery);
  await year.clerk.post(`${path}/waive`, { reason, amount: rupees(amount) });
  if (recovery.claim.budget?.refuses(amount)) {
    await refused(409, year.controller.post(`${path}/approve`, {}), 'BUDGET_EXCEEDED');
    return year.clerk.post(`${path}/cancel`, { reason });
  }
  await year.controller.post(`${path}/approve`, {});
  year.books.waive(recovery, amount, year.today);
  year.count('waiver');
}

/** An audit that wants to see money soon looks at the dealers that have an invoice waiting. */
function pickPaidClaim(year) {
  const paid = year.claims.filter(({ settledOn, wasAudited }) => settledOn && !wasAudited);
  const isOwed = (dealer) =>
    year.claims.some((claim) => claim.dealer === dealer && claim.invoice && !claim.payment);
  const ofOwed = paid.filter(({ dealer }) => isOwed(dealer));
  return year.random.pick(ofOwed.length > 0 ? ofOwed : paid);
}

export async function* storyOfRecovery(year) {
  const { random } = year;
  const claim = pickPaidClaim(year);
  if (!claim) return;
  claim.wasAudited = true;
  const amount = random.pick([claim.payable, Math.floor(claim.payable / 5)]);
  const asking = { amount: rupees(amount), reason };
  const { recoveryId } = await year.clerk.post(`/dealer-claims/${claim.requestId}/recoveries`, asking);
  const path = `/recoveries/${recoveryId}`;

  yield 1;
  // The claim's payment may have come back since.
  if (!claim.settledOn || random.next() < 0.05) return await year.clerk.post(`${path}/cancel`, { reason });
  await year.controller.post(`${path}/approve`, {});
  const recovery = Object.assign(year.books.recover(claim, amount, year.today), { recoveryId });
  year.count('recovery');
  if (claim.budget?.isClosed) year.count('recovery on a closed budget');

  yield random.integer(0, 2);
  if (partOf(recovery) > 0 && year.chance('waiver', 0.2)) await waive(year, path, recovery);
  if (partOf(recovery) > 0 && year.chance('repayment voided', 0.3)) yield* repay(year, path, recovery);
}
