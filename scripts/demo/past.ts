// The company's months up to today. The last month is left open, and those before it are closed.
import { addDays, DAY_MS } from '../../src/domain/calendar/days.ts';
import { openClaimFile } from '../../src/files/claims/claim-file.ts';
import { bytesSource } from '../../src/files/input/source.ts';
import type { Call } from '../../src/services/context.ts';
import { importClaims } from '../../src/services/imports/claims.ts';
import { holdDealer } from '../../src/services/payments/dealer-holds.ts';
import { close } from '../../src/services/periods/periods.ts';
import { approveRecovery, requestRecovery } from '../../src/services/recoveries/commands.ts';
import { inventClaims } from '../samples/claims.ts';
import { SAMPLE_DEALERS } from '../samples/people.ts';
import { seeded, type Random } from '../samples/random.ts';
import { printNote } from '../terminal.ts';
import { addCompany, ERP_EMAIL, PEOPLE } from './company.ts';
import { addFunds, addPurchases, CO_OP, LOCAL_EVENTS } from './funds.ts';
import { loadReturns } from './gst-returns.ts';
import { payMonth, type Failure } from './payments.ts';
import { tell, WHOLE_CLAIM, type Story, type ToldClaim } from './stories.ts';
import type { Timeline } from './timeline.ts';

const MONTHS = 4;

/** These dealers claim every month. */
const REGULARS: Omit<Story, 'steps'>[] = [
  { title: 'Sunday ride', activityType: 'Ride Event', dealerCode: 'RE-KA-001' },
  { title: 'Mall stand', activityType: 'Mall Display', dealerCode: 'RE-TN-021', programmeCode: CO_OP },
  { title: 'Test rides', activityType: 'Test Ride Camp', dealerCode: 'RE-MH-022', programmeCode: CO_OP },
  { title: 'Village fair', activityType: 'Rural Fair', dealerCode: 'RE-MH-002' },
  { title: 'Mall stand', activityType: 'Mall Display', dealerCode: 'RE-UP-003', programmeCode: CO_OP },
  { title: 'College day', activityType: 'College Fest', dealerCode: 'RE-WB-005' },
];

/** The payments that fail, by how many months ago. The next run pays the older one. */
const FAILURES: Record<number, Failure> = {
  3: { dealerCode: 'RE-MH-002', failureReason: "The dealer's bank did not answer" },
  1: { dealerCode: 'RE-UP-003', failureReason: 'Account closed' },
};

/** Loads the paid claims of the time before Claimflow, so that lists and KPIs have a year to show. */
async function importEarlierClaims(admin: Call): Promise<void> {
  const now = admin.now().getTime();
  const claims = inventClaims(seeded(1), {
    count: 300,
    dealerCodes: SAMPLE_DEALERS.map(({ dealerCode }) => dealerCode),
    initiatorEmails: [PEOPLE.initiator, 'imran@maker.example'],
    since: new Date(now - 240 * DAY_MS),
    before: new Date(now - 13 * DAY_MS),
  });
  const file = Buffer.from(
    [...claims].map((claim) => JSON.stringify({ ...claim, settled: true })).join('\n'),
  );
  await importClaims(admin, await openClaimFile(bytesSource(file), { zone: admin.config.TIME_ZONE }), {
    onProblem: ({ message }) => printNote(message),
  });
}

/** Beside the regulars, two other dealers claim. The last one invoices only after the close, so it is accrued. */
function tellMonth(timeline: Timeline, monthsAgo: number, random: Random): ToldClaim[] {
  const month = new Date(timeline.monthsAgo(monthsAgo)).toLocaleString('en', {
    month: 'long',
    timeZone: 'UTC',
  });
  const others = SAMPLE_DEALERS.slice(7 + 2 * monthsAgo, 9 + 2 * monthsAgo).map(({ dealerCode }) => ({
    title: 'Breakfast ride',
    activityType: 'Ride Event',
    dealerCode,
    programmeCode: LOCAL_EVENTS,
  }));
  return [...REGULARS, ...others].map((story, index, all) =>
    tell(
      timeline,
      {
        ...story,
        title: `${story.title} in ${month}`,
        steps: WHOLE_CLAIM,
        hasBills: monthsAgo === 2 && index === 0,
      },
      (position) =>
        index === all.length - 1 && position === WHOLE_CLAIM.length
          ? timeline.on(monthsAgo, 39)
          : timeline.on(monthsAgo, 2 + index + 2 * position),
      random,
    ),
  );
}

export function addPast(timeline: Timeline, adminEmail: string): void {
  const random = seeded(3);
  const [clerk, approver] = [PEOPLE['finance clerk'], PEOPLE['finance approver']];
  timeline.add(timeline.on(MONTHS, 1), async (as) => {
    await addCompany(await as(adminEmail));
    await importEarlierClaims(await as(adminEmail));
    await addFunds(await as(PEOPLE['fund manager']), timeline.today);
    printNote(`Playing its last ${MONTHS} months…`);
  });

  const claims: ToldClaim[] = [];
  for (let monthsAgo = MONTHS; monthsAgo >= 0; monthsAgo--) {
    timeline.add(timeline.on(monthsAgo, 1), async (as) => addPurchases(await as(ERP_EMAIL), random));
    claims.push(...tellMonth(timeline, monthsAgo, random));
    if (monthsAgo >= 1) payMonth(timeline, monthsAgo, FAILURES[monthsAgo]);
    if (monthsAgo < 2) continue;
    const lastDay = addDays(`${timeline.monthsAgo(monthsAgo - 1)}-01`, -1);
    timeline.add(timeline.on(monthsAgo - 1, 5), async (as) => close(await as(approver), lastDay));
    if (monthsAgo > 2) continue;
    const soFar = [...claims];
    timeline.add(timeline.on(1, 15), async (as) =>
      loadReturns(
        await as(clerk),
        timeline.monthsAgo(2),
        soFar.map((claim) => claim()),
      ),
    );
  }

  // The first recovery is netted against its dealer's next payment. The second still waits for approval.
  const paidClaimOf = (dealerCode: string): string =>
    claims[REGULARS.findIndex((story) => story.dealerCode === dealerCode)]?.().workflow.requestId ?? '';
  timeline.add(timeline.on(2, 10), async (as) => {
    const { recoveryId } = await requestRecovery(await as(clerk), paidClaimOf('RE-KA-001'), {
      amount: 6_000_00,
      reason: 'The caterer refunded a part of its bill.',
    });
    await approveRecovery(await as(approver), recoveryId);
  });
  timeline.add(timeline.hoursAgo(5), async (as) =>
    requestRecovery(await as(clerk), paidClaimOf('RE-MH-002'), {
      amount: 4_500_00,
      reason: 'The audit found that the banners were never put up.',
    }),
  );
  timeline.add(timeline.on(1, 22), async (as) =>
    holdDealer(await as(clerk), 'RE-WB-005', 'Its GST registration is under review.'),
  );
}
