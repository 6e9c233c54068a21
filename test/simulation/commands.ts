// Invents the people, the templates and the commands of the simulation.
import { CLAIM_LEVELS } from '../../src/domain/workflows/template.ts';
import { TDS } from '../support/payments.ts';
import { as, PEOPLE } from '../support/pure.ts';
import { byPersona, named } from '../support/story.ts';

const panel = named('lead extra boss', { quorum: 2 });
const anyOne = named('asha extra manager');
const costly = named('boss', { condition: { totalOver: 700 } });
const costlier = named('finance manager', { condition: { totalOver: 1_200 }, requiredRole: 'MANAGEMENT' });
const [proposal, review, lead, expenses, claimApproval] = CLAIM_LEVELS;
const buyersForm = (stepAction) => named('extra', { stepAction });

export const TEMPLATES = [
  { levels: CLAIM_LEVELS },
  { levels: [proposal, review, lead, costly, costlier, expenses, claimApproval] },
  { levels: [proposal, panel, costly, expenses, anyOne, panel] },
  {
    levels: [
      proposal,
      { ...lead, ...panel, stepPersona: 'DEPARTMENT_LEAD' },
      expenses,
      named('manager'),
      byPersona('DEALER'),
    ],
  },
  {
    levels: [
      anyOne,
      buyersForm('DEALER_PROPOSAL'),
      costly,
      panel,
      buyersForm('EXPENSE_CAPTURE'),
      named('boss'),
    ],
    isClaim: false,
  },
  {
    levels: [byPersona('INITIATOR', { stepAction: 'EXPENSE_CAPTURE' }), byPersona('INITIATOR'), anyOne],
    isClaim: false,
  },
];

export const STAFF = Object.keys(PEOPLE).filter((name) => !PEOPLE[name].dealerCode);

/** Everyone gets a random role and random cover, so that one person can often act for several. */
export function inventPeople(random) {
  const people = { ...PEOPLE, rival: as('rival', { gstin: random.pick([null, PEOPLE.dealer.gstin]) }) };
  for (const name of STAFF) {
    const role = random.next() < 0.5 ? PEOPLE[name].role : random.pick(['MANAGEMENT', 'ADMIN']);
    people[name] = as(name, {
      role: PEOPLE[name].role === 'ADMIN' ? 'ADMIN' : role,
      coveringFor: STAFF.filter((other) => other !== name && random.next() < 0.25),
    });
  }
  return people;
}

export function nextCommand({ workflow, level, request }, random) {
  if (workflow.status === 'PAUSED') return 'resume';
  if (workflow.status === 'DRAFT')
    return random.pick(['edit', 'edit', 'submit', 'submit', 'addApprover', 'removeLevel', 'handOver']);
  if (!level) {
    const settling = [
      'recordInvoice',
      'recordCreditNote',
      'recordCreditNote',
      'voidInvoice',
      'voidCreditNote',
      'withdraw',
    ];
    return random.skewed([...(request.claim ? settling : []), 'handOver', 'close']);
  }
  const usual =
    { DEALER_PROPOSAL: 'submitProposal', EXPENSE_CAPTURE: 'submitCompletion' }[level.stepAction] ?? 'approve';
  if (random.next() < 0.01) return 'cancel';
  if (random.next() < 0.12)
    return random.pick(['removeLevel', 'removeLevel', 'placeFile', 'placeFile', 'edit']);
  return random.next() < 0.6
    ? usual
    : random.pick(['skip', 'skip', 'reject', 'addApprover', 'reassign', 'handOver', 'pause', 'approve']);
}

export function inputFor(name, story, people, random) {
  const anyone = () => people[random.pick(Object.keys(people))];
  const { approvalLevels, currentLevel } = story.workflow;
  const added = approvalLevels.flatMap(({ origin }, position) => (origin === 'TEMPLATE' ? [] : position + 1));
  const usualAt = name === 'removeLevel' && added.length > 0 ? random.pick(added) : currentLevel;
  const at = random.next() < 0.9 ? usualAt : random.integer(1, approvalLevels.length || 1);
  const decision = random.pick([{ isApproved: false }, { isApproved: true }, random.integer(0, 600)]);
  const costs = Array.from({ length: random.integer(1, 2) }, () => random.integer(1, 900));
  return {
    at,
    // An invoice's lines are not costs. Without any, it has one line for the payable amount.
    lines: name === 'recordInvoice' ? undefined : costs,
    cut: story.request.forms.PROPOSAL && random.next() < 0.4 ? { 0: decision } : undefined,
    people,
    levels: random.pick(TEMPLATES.filter(({ isClaim }) => isClaim === false)).levels,
    activeIds: Object.keys(people),
    file: random.integer(0, 2),
    line: random.pick([0, 1, null]),
    swap: random.next() < 0.3,
    final: random.next() < 0.05,
    user: anyone(),
    level: (currentLevel ?? 1) + random.integer(0, 3),
    fromEmail: random.pick(approvalLevels[(at ?? 1) - 1]?.approvers ?? [people.asha]).email,
    leaver: people[random.pick(STAFF)],
    successor: anyone(),
    dealer: people[story.request.claim?.dealer.userId],
    tds: TDS,
    invoiceNumber: random.pick(['B-1', 'b-1', 'B-2', 'B-3']),
    invoiceDate: random.pick(['2027-03-31', '2027-04-01']),
    irn: random.pick([null, null, 'a'.repeat(64), 'A'.repeat(64), 'b'.repeat(64)]),
    creditNoteNumber: random.pick(['CN-1', 'cn-1', 'CN-2']),
    date: random.pick(['2027-03-31', '2027-04-01', '2027-04-02']),
  };
}

/** Gives someone who probably may give the command, or too few commands would get past their first check. */
export function likelyActorId(name, { workflow, level, request }, { at }, random) {
  if (name === 'removeLevel') return workflow.approvalLevels[at - 1]?.addedById;
  if (name === 'placeFile') return (request.forms.COMPLETION ?? request.forms.PROPOSAL)?.submittedBy.userId;
  if (name === 'edit' || workflow.status === 'DRAFT') return workflow.initiator.userId;
  return level && random.pick(level.approvers).userId;
}
