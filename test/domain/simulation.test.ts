import { expect } from 'chai';
import { seeded } from '../../scripts/samples/random.ts';
import { RefusalError } from '../../src/domain/refusal.ts';
import { allowedActions } from '../../src/domain/requests/allowed-actions.ts';
import { approveLevel, submitForm } from '../../src/domain/requests/commands.ts';
import { applyWorkflowResult, payloadRules } from '../../src/domain/requests/request.ts';
import { reject, skip } from '../../src/domain/workflows/decisions.ts';
import { cancel, close, pause, resume } from '../../src/domain/workflows/lifecycle.ts';
import { canSee } from '../../src/domain/workflows/rights.ts';
import { addApprover, reassign } from '../../src/domain/workflows/participants.ts';
import { CLAIM_LEVELS, templateLevel } from '../../src/domain/workflows/template.ts';
import { aRequest, PEOPLE, commandContextOf } from '../support/pure.ts';

const EVERYONE = Object.values(PEOPLE);
const panel = templateLevel(
  { emails: ['lead@x.example', 'extra@x.example', 'boss@x.example'], quorum: 2 },
  0,
);
const costly = templateLevel({ email: 'boss@x.example', condition: { totalOver: 900 } }, 0);

const PLANS = [
  { levels: CLAIM_LEVELS },
  { levels: CLAIM_LEVELS.toSpliced(3, 0, panel, costly) },
  { levels: [panel, CLAIM_LEVELS[0], costly, panel], isClaim: false },
];

/** Each command, under its name in `allowedActions`, with random input. */
function commandsOn(request, random) {
  const { workflow, forms } = request;
  const current = workflow.approvalLevels[workflow.currentLevel - 1];
  const level = current && random.next() < 0.9 ? current : random.pick(workflow.approvalLevels);
  const lines = Array.from({ length: random.integer(1, 3) }, () => ({
    description: random.pick(['Tent', 'Food']),
    amount: random.integer(0, 800),
  }));
  const line = random.next() < 0.3 && random.pick([forms.PROPOSAL, forms.COMPLETION])?.lines[0];
  const items = line
    ? [
        {
          itemId: line.lineId,
          ...random.pick([
            { isApproved: false },
            { isApproved: true },
            { approvedAmount: random.integer(0, 500) },
          ]),
        },
      ]
    : [];
  const engine = (deed) => (turn) => applyWorkflowResult(request, deed(turn));
  return {
    approve: (turn) => approveLevel(request, { levelId: level.levelId, items }, turn),
    submitProposal: (turn) => submitForm(request, { kind: 'PROPOSAL', lines }, turn),
    submitCompletion: (turn) => submitForm(request, { kind: 'COMPLETION', lines }, turn),
    resume: engine((turn) => resume(workflow, turn)),
    reject: engine((turn) => reject(workflow, level, { reason: 'No', final: random.next() < 0.1 }, turn)),
    skip: engine((turn) => skip(workflow, level, 'Away', turn, payloadRules(request))),
    addApprover: engine((turn) =>
      addApprover(workflow, { user: random.pick(EVERYONE), level: random.integer(1, 9) }, turn),
    ),
    reassign: engine((turn) =>
      reassign(
        workflow,
        level,
        { user: random.pick(EVERYONE), fromEmail: random.pick(level.approvers).email, reason: 'Left' },
        turn,
      ),
    ),
    pause: engine((turn) => pause(workflow, 'Wait', turn)),
    close: engine((turn) => close(workflow, null, turn)),
    cancel: engine((turn) => (random.next() < 0.1 ? cancel(workflow, 'Off', turn) : resume(workflow, turn))),
  };
}

// The checker knows the rules from the manual, and shares no code with the engine.
const isForm = ({ stepAction }) => ['DEALER_PROPOSAL', 'EXPENSE_CAPTURE'].includes(stepAction);
const asked = (form) => (form?.lines ?? []).reduce((total, line) => total + line.amountPaise, 0);
const counted = (form) =>
  (form?.lines ?? []).reduce(
    (total, line) =>
      total + (line.isApproved === false ? 0 : Math.min(line.approvedPaise ?? Infinity, line.amountPaise)),
    0,
  );

function checkLevels({ workflow: { approvalLevels: levels, status, currentLevel }, forms }, events) {
  const isRunning = ['PENDING', 'PAUSED'].includes(status);
  const letters = levels.map((level) => level.status[0]).join('');
  expect(letters).to.match(isRunning ? /^[AS]*PW*$/ : status === 'APPROVED' ? /^[AS]+$/ : /^[AS]*R?W*$/);
  expect(currentLevel).to.equal(isRunning ? letters.indexOf('P') + 1 : null);
  for (const level of levels.filter((each) => each.status === 'APPROVED')) {
    const says = events.filter(
      (event) =>
        /APPROVED|SUBMITTED/.test(event.type) &&
        event.level?.levelId === level.levelId &&
        event.level.round === level.round,
    );
    expect(new Set(says.map(({ actor }) => actor.userId)).size, 'people').to.equal(level.quorum);
    expect(new Set(says.map(({ actor, onBehalfOf }) => (onBehalfOf ?? actor).userId)).size, 'seats').to.equal(
      level.quorum,
    );
    if (level.stepPersona !== 'INITIATOR' && !isForm(level))
      expect(says.map(({ actor }) => actor.userId)).not.to.include('asha');
    if (level.condition) expect(asked(forms.PROPOSAL)).to.be.above(level.condition.totalOverPaise);
  }
  expect(levels.filter((level) => isForm(level) && level.status === 'SKIPPED')).to.have.length(0);
}

function checkMoney({ workflow: { approvalLevels: levels, status }, forms, claim }) {
  const expenses = levels.findIndex(({ stepAction }) => stepAction === 'EXPENSE_CAPTURE');
  const isLive = !['CANCELLED', 'REJECTED'].includes(status);
  const approvedBudget =
    isLive && levels.slice(0, expenses).every((level) => /APPROVED|SKIPPED/.test(level.status))
      ? counted(forms.PROPOSAL)
      : 0;
  const utilizedBudget = isLive && levels[expenses].status === 'APPROVED' ? counted(forms.COMPLETION) : 0;
  const payableAmount = status === 'APPROVED' ? utilizedBudget : 0;
  expect(claim.budgetTracking).to.deep.equal({
    proposedBudget: asked(forms.PROPOSAL),
    approvedBudget,
    utilizedBudget,
    payableAmount,
    variance: approvedBudget - utilizedBudget,
  });
  if (payableAmount > approvedBudget) expect(levels.at(-1).levelName).to.equal('Overrun Approval');
}

describe('random commands by random users', () => {
  it('never break a rule of the engine', () => {
    const random = seeded(11);
    const seen = new Set();
    for (let story = 0; story < 300; story++) {
      let request = aRequest(PLANS[story % PLANS.length]);
      const events = [];
      for (let step = 0; step < 400 && !request.workflow.closedAt; step++) {
        const [name, command] = random.skewed(Object.entries(commandsOn(request, random)));
        const actor = random.pick(EVERYONE);
        if (!canSee(request.workflow, actor)) continue;
        const before = request;
        let decision;
        try {
          decision = command(commandContextOf(actor));
        } catch (error) {
          if (error instanceof RefusalError) continue;
          throw error;
        }
        request = decision.request;
        events.push(...decision.events);
        if (name !== 'cancel') expect(allowedActions(before.workflow, before.claim, actor)).to.include(name);

        const replaced = { submitProposal: before.forms.PROPOSAL, submitCompletion: before.forms.COMPLETION }[
          name
        ];
        expect(request.forms.revisionCount).to.equal(before.forms.revisionCount + (replaced ? 1 : 0));
        if (replaced) expect(decision.revision.snapshot).to.deep.equal(replaced);
        checkLevels(request, events);
        if (request.claim) checkMoney(request);
      }
      for (const { type, onBehalfOf, level } of events)
        seen
          .add(type)
          .add(onBehalfOf && 'cover')
          .add(level?.levelName);
    }
    // The stories must have reached the corners, or the checks above prove little.
    expect([...seen]).to.include.members([
      'REQUEST_APPROVED',
      'REQUEST_REJECTED',
      'REQUEST_CANCELLED',
      'LEVEL_SKIPPED',
      'LEVEL_REASSIGNED',
      'LINES_DECIDED',
      'Overrun Approval',
      'cover',
    ]);
  });
});
