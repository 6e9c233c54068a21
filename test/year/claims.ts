// The story of a claim, from its opening to its approval or its end.
import { refused } from '../support/client.ts';
import { actorFor } from './company.ts';
import { compareClaim } from './compare-claims.ts';
import { storyOfInvoice } from './invoices.ts';
import { Claim, LEVELS } from './model/claims.ts';
import { rupees } from './money.ts';

const CATEGORIES = ['Venue', 'Catering', 'Print', 'Travel'];
const reason = 'Not as agreed';

/** Gives the ways in which the dealer can claim today. Staff open the claims that have no programme. */
function termsFor(year, dealer) {
  const { today, festival, random } = year;
  const programmes = year.programmes
    .filter(({ regions, from, to }) => regions.includes(dealer.region) && from <= today && today <= to)
    .filter(({ budget, earnings }) => !budget.isClosed && (!earnings || budget.allocationOf(dealer)))
    .map(({ code, budget, activities }) => ({
      programmeCode: code,
      budget: budget.allocationOf(dealer) ?? budget,
      activity: random.pick(activities),
    }));
  const byStaff = {
    programmeCode: null,
    budget: festival.isClosed ? null : festival,
    activity: { name: 'Fair' },
  };
  return [...programmes, ...programmes, byStaff];
}

async function open(year) {
  const dealer = year.random.pick(year.dealers.filter(({ isActive }) => isActive));
  const claim = new Claim({ ...year.random.pick(termsFor(year, dealer)), dealer, openedOn: year.today });
  const { programmeCode, budget, activity, region } = claim;
  const { owner, manager } = year.teams[region];
  const body = {
    title: `${activity.name} ${year.serial()}`,
    activityType: activity.name,
    dealerCode: dealer.code,
  };
  const opener = programmeCode ? actorFor(year, dealer) : owner;
  const terms = programmeCode
    ? { programmeCode }
    : { budgetCode: budget?.code, departmentLeadEmail: manager.email };
  const { requestId, workflow } = await opener.post('/dealer-claims', { ...body, ...terms });
  year.claims.push(Object.assign(claim, { requestId, levels: workflow.approvalLevels }));
  year.count(
    `claim opened by ${opener === owner ? 'staff' : opener === dealer.login ? 'a dealer' : 'a member'}`,
  );
  return claim;
}

const lineOf = (category, asked) => ({ category, asked, amount: asked });

function inventProposal(year) {
  const { random } = year;
  const most = year.chance('refused for lack of money', 0.01) ? 9_00_00_000_00 : 35_000_00;
  return Array.from({ length: random.integer(1, 3) }, () =>
    lineOf(random.pick(CATEGORIES), random.integer(2_000_00, most)),
  );
}

function inventExpenses(year, { proposal, mustKeepWithin }) {
  const [least, most] = !mustKeepWithin && year.chance('overrun approved', 0.2) ? [105, 140] : [70, 100];
  return proposal.map(({ category, amount }) =>
    lineOf(category, Math.floor((amount * year.random.integer(least, most)) / 100)),
  );
}

function countDecision(year, { level }) {
  year.decisions[LEVELS[level - 1]] = (year.decisions[LEVELS[level - 1]] ?? 0) + 1;
}

async function submit(year, claim) {
  const isProposal = claim.level === 1;
  const lines = isProposal ? inventProposal(year) : inventExpenses(year, claim);
  const rows = lines.map(({ category, asked }) => ({
    description: category,
    category,
    amount: rupees(asked),
  }));
  const [form, body] = isProposal ? ['proposal', { costBreakup: rows }] : ['completion', { expenses: rows }];
  const answer = await actorFor(year, claim.dealer).post(`/dealer-claims/${claim.requestId}/${form}`, body);
  claim.firstLineId = isProposal
    ? answer.proposalDetails.costItems[0].costItemId
    : answer.completion.expenses[0].expenseId;
  countDecision(year, claim);
  claim.submit(lines, year.today);
  compareClaim(answer, claim);
}

async function cancel(year, claim) {
  await year.teams[claim.region].owner.post(`/workflows/${claim.requestId}/cancel`, { reason });
  claim.end('CANCELLED');
  year.count('claim cancelled');
}

/** Gives a function that sends a verdict on the current level, as whoever holds it today. */
function reviewerOf(year, claim) {
  const { owner, manager, cover } = year.teams[claim.region];
  const isCovered = cover?.from <= year.today && year.today <= cover?.to && claim.level % 3 === 0;
  const reviewer = isCovered ? cover.deputy : claim.level % 3 === 0 ? manager : owner;
  const path = `/workflows/${claim.requestId}/levels/${claim.levels[claim.level - 1].levelId}`;
  return async (verdict, body) => {
    claim.levels = (await reviewer.post(`${path}/${verdict}`, body)).approvalLevels;
    countDecision(year, claim);
    if (isCovered) year.count('decision as cover');
  };
}

async function sendBack(year, claim, decide) {
  await decide('reject', { reason });
  year.count(claim.level > 4 ? 'expenses returned' : 'proposal returned');
  claim.sendBack(year.today);
}

/** Cuts the first line of the form. The cut is made before the approval, because it can end an overrun. */
function cut(year, claim) {
  const [line] = claim.level === 2 ? claim.proposal : claim.expenses;
  line.amount = Math.floor((line.asked * year.random.integer(50, 95)) / 100);
  return [{ itemId: claim.firstLineId, approvedAmount: rupees(line.amount) }];
}

async function review(year, claim) {
  const { level } = claim;
  const decide = reviewerOf(year, claim);
  if (year.chance(level > 4 ? 'expenses returned' : 'proposal returned', 0.06))
    return sendBack(year, claim, decide);
  if (year.chance('claim rejected', 0.015)) {
    await decide('reject', { reason, final: true });
    year.count('claim rejected');
    return claim.end('REJECTED');
  }
  const mayCut = level === 2 || (level === 5 && !claim.lacksMoney);
  const items = mayCut && year.chance('line cut', 0.25) ? cut(year, claim) : undefined;
  if (claim.lacksMoney) {
    await refused(409, decide('approve', { items }), 'BUDGET_EXCEEDED');
    year.count(claim.budget.isClosed ? 'refused by a closed budget' : 'refused for lack of money');
    claim.mustKeepWithin = true;
    return level === 3 ? cancel(year, claim) : sendBack(year, claim, decide);
  }
  await decide('approve', { items });
  claim.approve(year.today);
  if (items) year.count('line cut');
  if (level === 6) year.count('overrun approved');
  if (claim.status !== 'APPROVED') return;
  year.count('claim approved');
  if (claim.budget?.isClosed) year.count('claim approved on a closed budget');
}

export async function* storyOfClaim(year) {
  const claim = await open(year);
  while (claim.status === 'PENDING') {
    yield year.random.integer(0, claim.level === 4 ? 20 : 4);
    if (claim.level !== 1 && claim.level !== 4) await review(year, claim);
    else if (!claim.dealer.isActive || year.chance('claim cancelled', 0.02)) await cancel(year, claim);
    else await submit(year, claim);
  }
  if (claim.status === 'APPROVED') yield* storyOfInvoice(year, claim);
}
