// The last few days, which leave something waiting for each person.
import { today } from '../../src/services/context.ts';
import { createRun } from '../../src/services/payments/runs.ts';
import { shareSummary } from '../../src/services/summaries/shares.ts';
import { createSummary } from '../../src/services/summaries/summaries.ts';
import { close } from '../../src/services/workflows/manage.ts';
import { openCustomRequest } from '../../src/services/workflows/open.ts';
import { seeded } from '../samples/random.ts';
import { PEOPLE, WITHOUT_ACCOUNT } from './company.ts';
import { CO_OP, LOCAL_EVENTS } from './funds.ts';
import { tell, WHOLE_CLAIM, type Step, type Story, type ToldClaim } from './stories.ts';
import type { Timeline } from './timeline.ts';

const first = (count: number): Step[] => WHOLE_CLAIM.slice(0, count);

const STORIES: [title: string, activity: string, dealer: string, steps: Step[], more?: Partial<Story>][] = [
  ['Harvest fair stall', 'Rural Fair', 'RE-KA-001', first(5), { hasBills: true }],
  ['Coastal sunrise ride', 'Ride Event', 'RE-KL-008', [...first(3), 'overclaim'], { hasBills: true }],
  ['Free check-up week', 'Service Camp', 'RE-KA-001', first(3)],
  ['New showroom opening', 'Showroom Launch', 'RE-MH-002', ['propose', 'return', 'propose', 'approve']],
  ['Campus test rides', 'Test Ride Camp', 'RE-TN-004', first(1)],
  ['Festival mall display', 'Mall Display', 'RE-KA-001', []],
  ['Lakeside breakfast ride', 'Ride Event', 'RE-KA-001', first(3), { programmeCode: LOCAL_EVENTS }],
  ['Tea estate ride', 'Ride Event', 'RE-TN-021', first(5), { programmeCode: LOCAL_EVENTS }],
  ['Fort ride', 'Ride Event', 'RE-MH-022', first(3), { programmeCode: LOCAL_EVENTS }],
  ['Weekend at the mall', 'Mall Display', 'RE-TS-011', first(2), { programmeCode: CO_OP }],
  ['Beach road ride', 'Ride Event', WITHOUT_ACCOUNT, WHOLE_CLAIM],
  ['Riverfront test rides', 'Test Ride Camp', 'RE-GJ-007', WHOLE_CLAIM],
];

export function addPresent(timeline: Timeline, adminEmail: string): void {
  const random = seeded(4);
  const endingAgo = (hours: number, story: Story): ToldClaim =>
    tell(timeline, story, (step) => timeline.hoursAgo(hours + 26 * (story.steps.length - step)), random);

  for (const [title, activityType, dealerCode, steps, more] of STORIES)
    endingAgo(20, { title, activityType, dealerCode, steps, ...more });

  // The run is made before the last claim is invoiced, so that one is left for the clerk.
  timeline.add(timeline.hoursAgo(4), async (as) => {
    const clerk = await as(PEOPLE['finance clerk']);
    await createRun(clerk, { method: 'BANK', date: today(clerk) });
  });
  const finished = endingAgo(3, {
    title: 'Hill country weekend ride',
    activityType: 'Ride Event',
    dealerCode: 'RE-KA-001',
    steps: WHOLE_CLAIM,
    hasBills: true,
  });

  timeline.add(timeline.hoursAgo(2), async (as) => {
    const initiator = await as(PEOPLE.initiator);
    const { requestId } = finished().workflow;
    await close(initiator, {
      requestId,
      closingRemarks: 'Sixty riders came, and the spend stayed within the budget.',
    });
    const readers = await Promise.all([PEOPLE.manager, PEOPLE.auditor].map(as));
    await shareSummary(initiator, (await createSummary(initiator, { requestId })).summaryId, {
      userIds: readers.map(({ actor }) => actor.userId),
    });
    await openCustomRequest(initiator, {
      title: 'Laptop for the new field officer',
      description: 'The role starts next month.',
      approvalLevels: [
        { initiatorManager: true, levelName: 'Manager Approval' },
        { email: PEOPLE.manager, levelName: 'Finance Approval' },
      ],
    });
    await openCustomRequest(initiator, {
      title: 'Access for the new field officer',
      description: 'She needs the South and the West.',
      approvalLevels: [{ email: adminEmail, levelName: 'Administrator' }],
    });
    await openCustomRequest(await as(PEOPLE['regional manager']), {
      title: 'Two lakh more for events in the South',
      description: 'The festival season needs more than was planned.',
      approvalLevels: [{ email: PEOPLE['fund manager'], levelName: 'Fund Approval' }],
    });
  });
}
