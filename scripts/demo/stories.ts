import { HOUR_MS } from '../../src/domain/calendar/days.ts';
import type { LineInput } from '../../src/domain/forms/form.ts';
import { currentLevelOf } from '../../src/domain/workflows/workflow.ts';
import { callerById } from '../../src/services/access/callers.ts';
import { existingUser } from '../../src/services/access/tokens.ts';
import { openClaim } from '../../src/services/claims/open.ts';
import type { AppContext, Call } from '../../src/services/context.ts';
import type { RequestView } from '../../src/services/requests/view.ts';
import { invoice } from '../../src/services/settlement/settlement.ts';
import { shareSummary } from '../../src/services/summaries/shares.ts';
import { createSummary } from '../../src/services/summaries/summaries.ts';
import { approve, reject, submit } from '../../src/services/workflows/decide.ts';
import { close } from '../../src/services/workflows/manage.ts';
import { openCustomRequest } from '../../src/services/workflows/open.ts';
import { SAMPLE_DEALERS } from '../samples/people.ts';
import { seeded } from '../samples/random.ts';
import { withBills } from './bills.ts';
import { addFunds, BUDGET_CODE, PROGRAMME_CODE } from './funds.ts';
import { addPayments } from './payments.ts';

export const DEMO_USERS = {
  dealer: 're-ka-001@dealer.example',
  initiator: 'asha@maker.example',
  lead: 'vikram@maker.example',
  manager: 'meera@maker.example',
  'second manager': 'joseph@maker.example',
};

type Step = 'propose' | 'approve' | 'return' | 'report' | 'overclaim';

const WHOLE_CLAIM: Step[] = ['propose', 'approve', 'approve', 'report', 'approve'];

const STORIES: [title: string, activityType: string, dealer: number, steps: Step[]][] = [
  ['Hill country weekend ride', 'Ride Event', 0, WHOLE_CLAIM],
  ['Harvest fair stall', 'Rural Fair', 0, WHOLE_CLAIM],
  ['Coastal sunrise ride', 'Ride Event', 7, [...WHOLE_CLAIM.slice(0, 3), 'overclaim']],
  ['Free check-up week', 'Service Camp', 0, WHOLE_CLAIM.slice(0, 3)],
  ['New showroom opening', 'Showroom Launch', 1, ['propose', 'return', 'propose', 'approve']],
  ['Campus test rides', 'Test Ride Camp', 3, ['propose']],
  ['Festival mall display', 'Mall Display', 0, []],
];

const costs = (rupees: number[]): LineInput[] =>
  [
    ['Ground and tents', 'Venue'],
    ['Breakfast for riders', 'Catering'],
    ['Banners and flyers', 'Printing'],
  ].map(([description = '', category], line) => ({
    description,
    category,
    amount: Math.round((rupees[line] ?? 0) * 100),
  }));

/** Plays some requests through the real use cases, on a clock that starts a few days ago. */
export async function playStories(context: AppContext): Promise<void> {
  const random = seeded(3);
  let clock = Date.now();
  const as = async (email: string): Promise<Call> => {
    const now = new Date(Math.min(Date.now(), (clock += random.integer(20, 40) * HOUR_MS)));
    return {
      ...context,
      ...(await callerById(context, (await existingUser(context, email)).userId)),
      now: () => now,
      idempotencyRecordFor: () => null,
    };
  };

  async function take(step: Step, { workflow, forms }: RequestView): Promise<RequestView> {
    const level = currentLevelOf(workflow);
    const call = await as(level?.approvers[0]?.email ?? '');
    const target = { requestId: workflow.requestId, levelId: level?.levelId ?? '' };
    if (step === 'approve')
      return approve(call, { ...target, comments: 'In line with the plan for this quarter.' });
    if (step === 'return')
      return reject(call, { ...target, reason: 'The ground is too dear. Please get another quote.' });
    if (step === 'report' || step === 'overclaim') {
      const spent = costs([
        random.integer(360, 410) * 100,
        random.integer(150, 175) * 100,
        random.integer(68, 74) * 100,
      ]);
      const lines = await withBills(call, workflow, spent, step === 'overclaim' ? 9_000_00 : 0);
      return submit(call, target, { kind: 'COMPLETION', lines });
    }
    return submit(call, target, {
      kind: 'PROPOSAL',
      lines: costs([forms.PROPOSAL ? 31_000 : random.integer(42, 60) * 1000, 18_000, 7_500]),
    });
  }

  const manager = await as(DEMO_USERS.manager);
  await addFunds(manager, { ownerEmail: DEMO_USERS.initiator, departmentLeadEmail: DEMO_USERS.lead });

  const played: RequestView[] = [];
  for (const [title, activityType, dealer, steps] of STORIES) {
    clock = Date.now() - (steps.length + 2) * 34 * HOUR_MS;
    const opening = {
      title,
      activityType,
      dealerCode: SAMPLE_DEALERS[dealer]?.dealerCode ?? '',
      departmentLeadEmail: DEMO_USERS.lead,
      budgetCode: BUDGET_CODE,
    };
    let view = await openClaim(await as(DEMO_USERS.initiator), opening);
    for (const step of steps) view = await take(step, view);
    played.push(view);
  }

  clock = Date.now() - 5 * 34 * HOUR_MS;
  let ownClaim = await openClaim(await as(DEMO_USERS.dealer), {
    title: 'Lakeside breakfast ride',
    activityType: 'Ride Event',
    programmeCode: PROGRAMME_CODE,
  });
  for (const step of WHOLE_CLAIM.slice(0, 3)) ownClaim = await take(step, ownClaim);

  clock = Date.now();
  await addPayments(await as(context.config.ADMIN_EMAIL));
  const requestId = played[0]?.workflow.requestId ?? '';
  await invoice(await as(DEMO_USERS.dealer), requestId, {
    invoiceNumber: `BM-${String(clock).slice(-6)}`,
    invoiceDate: new Date().toISOString().slice(0, 10),
    gstRate: 18,
  });
  const initiator = await as(DEMO_USERS.initiator);
  await close(initiator, {
    requestId,
    closingRemarks: 'Sixty riders came, and the spend stayed within the budget.',
  });
  await shareSummary(initiator, (await createSummary(initiator, { requestId })).summaryId, {
    userIds: [manager.actor.userId],
  });
  const approvalLevels = [
    { initiatorManager: true, levelName: 'Manager Approval' },
    { email: DEMO_USERS.manager, levelName: 'Finance Approval' },
  ];
  await openCustomRequest(initiator, {
    title: 'Laptop for the new field officer',
    description: 'The role starts next month.',
    approvalLevels,
  });
}
