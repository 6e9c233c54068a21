// Checks a request's state after each command. It knows the rules from the manual, not from the engine's code.
import assert from 'node:assert/strict';

const asked = (form) => (form?.lines ?? []).reduce((total, line) => total + line.amountPaise, 0);
const counted = (form) =>
  (form?.lines ?? []).reduce(
    (total, line) =>
      total + (line.isApproved === false ? 0 : Math.min(line.approvedPaise ?? Infinity, line.amountPaise)),
    0,
  );

/** Gives the company's part of one of a claim's figures. */
export function fundedOf({ programme, budgetTracking }, figure) {
  const { sharePercent = 100, capPaise, fixedAmountPaise } = programme ?? {};
  if (fixedAmountPaise) return Math.min(fixedAmountPaise, budgetTracking[figure]);
  const share = Math.floor((budgetTracking[figure] * Math.round(sharePercent * 100) + 5_000) / 10_000);
  return Math.min(share, capPaise ?? Infinity);
}

function checkLevels({ approvalLevels: levels, status, currentLevel }) {
  const isRunning = ['PENDING', 'PAUSED'].includes(status);
  const letters = levels.map((level) => level.status[0]).join('');
  assert.match(letters, isRunning ? /^[AS]*PW*$/ : status === 'APPROVED' ? /^[AS]+$/ : /^[AS]*R?W*$/);
  assert.equal(currentLevel, isRunning ? letters.indexOf('P') + 1 : null);
  for (const { status, votes, quorum, approvers, isImported } of levels) {
    if (status === 'APPROVED') assert.equal(votes.length, isImported ? 0 : quorum);
    assert.ok(new Set(approvers.map(({ userId }) => userId)).size >= Math.max(quorum, approvers.length));
  }
}

function checkMoney({ workflow: { approvalLevels: levels, status }, forms, claim }) {
  const expenses = levels.findIndex(({ stepAction }) => stepAction === 'EXPENSE_CAPTURE');
  const isLive = !['CANCELLED', 'REJECTED'].includes(status);
  const hasPassed = levels.slice(0, expenses).every((level) => /APPROVED|SKIPPED/.test(level.status));
  const approvedBudget = isLive && hasPassed ? counted(forms.PROPOSAL) : 0;
  const utilizedBudget = isLive && levels[expenses].status === 'APPROVED' ? counted(forms.COMPLETION) : 0;
  assert.deepEqual(claim.budgetTracking, {
    proposedBudget: asked(forms.PROPOSAL),
    approvedBudget,
    utilizedBudget,
    payableAmount: status === 'APPROVED' ? fundedOf(claim, 'utilizedBudget') : 0,
    variance: approvedBudget - utilizedBudget,
  });
}

export function checkState(request, before, command, revision) {
  const replaced = { submitProposal: before.forms.PROPOSAL, submitCompletion: before.forms.COMPLETION }[
    command
  ];
  assert.equal(request.forms.revisionCount, before.forms.revisionCount + (replaced ? 1 : 0));
  if (replaced) assert.deepEqual(revision.snapshot, replaced);
  // A claim that was imported as approved has no levels, and its figures are those of its file.
  if (request.workflow.approvalLevels.length === 0) return;
  checkLevels(request.workflow);
  if (request.claim) checkMoney(request);
}
