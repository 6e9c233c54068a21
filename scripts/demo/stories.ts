import type { LineInput } from '../../src/domain/forms/form.ts';
import { currentLevelOf } from '../../src/domain/workflows/workflow.ts';
import { openClaim } from '../../src/services/claims/open.ts';
import { today } from '../../src/services/context.ts';
import type { RequestView } from '../../src/services/requests/view.ts';
import { invoice } from '../../src/services/settlement/settlement.ts';
import { approve, reject, submit } from '../../src/services/workflows/decide.ts';
import type { Random } from '../samples/random.ts';
import { withBills } from './bills.ts';
import { DEALERS, initiatorOf, PEOPLE, regionOf } from './company.ts';
import { eventsBudgetOf } from './funds.ts';
import type { Scene, Timeline } from './timeline.ts';

/** `overclaim` reports more than the first bill shows. */
export type Step = 'propose' | 'approve' | 'return' | 'report' | 'overclaim' | 'invoice';

export const WHOLE_CLAIM: Step[] = ['propose', 'approve', 'approve', 'report', 'approve', 'invoice'];

/** What happens to one claim. */
export interface Story {
  title: string;
  activityType: string;
  dealerCode: string;
  /** The dealer opens the claim under this programme. Without one, staff open it on the region's budget. */
  programmeCode?: string;
  steps: Step[];
  /** The worker reads every bill after the start, so only a few claims have them. */
  hasBills?: boolean;
}

/** Gives the claim as its latest step left it. Call it only from a scene that comes after the opening. */
export type ToldClaim = () => RequestView;

type As = Parameters<Scene>[0];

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

const emailOf = ({ dealerCode }: Story): string =>
  DEALERS.find((dealer) => dealer.dealerCode === dealerCode)?.email ?? '';

async function open(as: As, story: Story): Promise<RequestView> {
  const { title, activityType, dealerCode, programmeCode } = story;
  if (programmeCode) return openClaim(await as(emailOf(story)), { title, activityType, programmeCode });
  const region = regionOf(dealerCode);
  return openClaim(await as(initiatorOf(region)), {
    title,
    activityType,
    dealerCode,
    departmentLeadEmail: PEOPLE.lead,
    budgetCode: eventsBudgetOf(region),
  });
}

async function take(
  as: As,
  step: Step,
  story: Story,
  { workflow, forms }: RequestView,
  random: Random,
): Promise<RequestView> {
  const { requestId, requestNumber } = workflow;
  const level = currentLevelOf(workflow);
  const call = await as(level?.approvers[0]?.email ?? emailOf(story));
  const target = { requestId, levelId: level?.levelId ?? '' };
  switch (step) {
    case 'propose':
      return submit(call, target, {
        kind: 'PROPOSAL',
        lines: costs([forms.PROPOSAL ? 31_000 : random.integer(42, 60) * 1000, 18_000, 7_500]),
      });
    case 'approve':
      return approve(call, { ...target, comments: 'In line with the plan for this quarter.' });
    case 'return':
      return reject(call, { ...target, reason: 'The ground is too dear. Please get another quote.' });
    case 'report':
    case 'overclaim': {
      const spent = costs([
        random.integer(200, 410) * 100,
        random.integer(120, 175) * 100,
        random.integer(50, 74) * 100,
      ]);
      const lines = story.hasBills
        ? await withBills(call, workflow, spent, step === 'overclaim' ? 9_000_00 : 0)
        : spent;
      return submit(call, target, { kind: 'COMPLETION', lines });
    }
    case 'invoice':
      return invoice(call, requestId, {
        invoiceNumber: `INV/${requestNumber.slice(-7).replace('-', '')}`,
        invoiceDate: today(call),
        gstRate: 18,
      });
  }
}

/** Adds a story's scenes. `timeOf(0)` is when its claim is opened, and `timeOf(1)` when the first step is taken. */
export function tell(
  timeline: Timeline,
  story: Story,
  timeOf: (position: number) => Date,
  random: Random,
): ToldClaim {
  let view: RequestView;
  timeline.add(timeOf(0), async (as) => (view = await open(as, story)));
  for (const [index, step] of story.steps.entries())
    timeline.add(timeOf(index + 1), async (as) => (view = await take(as, step, story, view, random)));
  return () => view;
}
