import type { Entry, LedgerEntry, LevelRecord, Opening, Violation } from './evidence.ts';
import {
  isDealersLevel,
  record,
  recordProgress,
  startHistory,
  type History,
  type LevelHistory,
} from './history.ts';

/** A control's number and what is wrong, or false if all is well. */
type Check = [control: Violation['control'], message: string] | false;

const isForm = ({ stepAction }: LevelRecord): boolean =>
  ['DEALER_PROPOSAL', 'EXPENSE_CAPTURE'].includes(stepAction);

function voteChecks(history: History, level: LevelHistory, { actor, onBehalfOf, type }: Entry): Check[] {
  const byId = actor?.userId ?? '';
  const forId = onBehalfOf?.userId ?? byId;
  const isOwnLevel = onBehalfOf === null;
  const isReview = !isForm(level) && !isDealersLevel(history, level);
  const isForInitiator = level.stepPersona === 'INITIATOR';
  const actsAsInitiator =
    byId === history.initiatorIds[0] || (history.initiatorIds.includes(byId) && !isOwnLevel);
  return [
    isReview &&
      level.votes.some((vote) => vote.byId === byId || vote.forId === forId) && [
        1,
        'one person voted twice at a level',
      ],
    isReview && !isForInitiator && actsAsInitiator && [1, 'the initiator decided their own request'],
    isReview && byId === history.dealerId && [1, 'the dealer decided its own claim'],
    isReview &&
      byId === history.submitterId &&
      !(isForInitiator && isOwnLevel) && [3, 'the submitter of a form decided on it'],
    type === 'LEVEL_APPROVED' &&
      history.isRaising &&
      level.votes.length > 0 && [4, 'a line was raised after a vote of the same level'],
    type === 'LEVEL_APPROVED' &&
      history.isRaising &&
      level.addedById !== null && [4, 'an added approver raised a line'],
    history.leaverIds.has(forId) && [6, 'a level was still with someone who had been handed over'],
  ];
}

function skipChecks(history: History, level: LevelHistory, { actor }: Entry): Check[] {
  if (!actor) {
    const isUnder = level.totalOverPaise !== null && history.asked[history.stage] <= level.totalOverPaise;
    return [!isUnder && [4, 'a level was left out although the form is over its threshold']];
  }
  const { userId } = actor;
  if (level.addedById === userId) return [];
  return [
    isForm(level) && [1, 'a form was skipped'],
    [...history.initiatorIds, history.dealerId].includes(userId) && [
      1,
      'a level was skipped by the one whose request it is',
    ],
    userId === history.submitterId && [3, 'the submitter of a form skipped its review'],
  ];
}

function approvalChecks(history: History): Check[] {
  const levels = [...history.levels.values()];
  const { PROPOSAL: approved, EXPENSES: spent } = history.counted;
  const isPassed = (level: LevelHistory): boolean =>
    level.votes.length >= level.quorum || level.skippedById !== null || level.needsNoVote;
  const wasJudgedAgain = ({ levelId, approverIds, quorum }: LevelHistory): boolean =>
    levels.some(
      (other) =>
        other.sourceLevelId === levelId ||
        (other.stage === 'EXPENSES' &&
          other.votes.filter(({ byId }) => approverIds.includes(byId)).length >= quorum),
    );
  const crossed = levels.filter(
    (level) =>
      level.stage === 'PROPOSAL' &&
      !isDealersLevel(history, level) &&
      level.totalOverPaise !== null &&
      approved <= level.totalOverPaise &&
      spent > level.totalOverPaise,
  );
  const hasLeadLevel = levels.some(({ isFromRule, sourceLevelId }) => isFromRule && sourceLevelId === null);
  return [
    !levels.every(isPassed) && [1, 'it was approved although a level had not passed it'],
    history.isClaim &&
      spent > approved &&
      !hasLeadLevel && [4, 'an overrun was approved without the department lead'],
    !crossed.every(wasJudgedAgain) && [4, 'an overrun passed a threshold without that level'],
  ];
}

function settlementChecks(history: History, { actor }: Entry, initiatorIds: string[]): Check[] {
  const userId = actor?.userId ?? '';
  const involvedIds = [...initiatorIds, history.dealerId, history.invoiceRecorderId];
  return [
    ![...history.passerIds].some((passerId) => passerId !== userId) && [
      2,
      'it was settled by the only person who passed its expenses',
    ],
    involvedIds.includes(userId) && [2, 'it was settled by someone who asked for the money or billed it'],
  ];
}

function checksOf(history: History, entry: Entry): Check[] {
  const { type, actor, details } = entry;
  const level = history.levels.get(entry.level?.levelId ?? '');
  if (/^LEVEL_(APPROVED|REJECTED)$|^(PROPOSAL|COMPLETION)_SUBMITTED$/.test(type))
    return level
      ? voteChecks(history, level, entry)
      : [[1, 'a level that the request does not have was decided']];
  if (type === 'LEVEL_SKIPPED' && level) return skipChecks(history, level, entry);
  if (type === 'REQUEST_APPROVED') return approvalChecks(history);
  if (type === 'CREDIT_NOTE_RECORDED' && !('paymentId' in details))
    return settlementChecks(history, entry, history.initiatorIds);
  // A run's approval is written to its claims some time after it was given, and the approver may have become a
  // claim's initiator in between. So this judges by the initiators at the time when the run was made.
  if (type === 'PAYMENT_APPROVED')
    return [
      ...settlementChecks(history, entry, history.run?.initiatorIds ?? []),
      actor?.userId === history.run?.makerId && [2, 'its payment run was approved by the one who made it'],
    ];
  if (type === 'REQUEST_CLOSED')
    return [
      actor?.userId !== history.initiatorIds.at(-1) && [
        6,
        'it was closed by someone other than its present initiator',
      ],
    ];
  if (type !== 'INVOICE_RECORDED') return [];
  const { taxableValuePaise = payablePaise(history) } = details as { taxableValuePaise?: number };
  return [
    (!history.isPayable || taxableValuePaise !== payablePaise(history)) && [
      4,
      'the invoice is not for the approved amount',
    ],
  ];
}

const payablePaise = ({ isPayable, counted, shareOf }: History): number =>
  isPayable ? shareOf(counted.EXPENSES) : 0;

const spentIn = (ledger: LedgerEntry[]): number =>
  ledger.reduce(
    (total, { kind, amountPaise }) =>
      total + (kind === 'SPEND' ? amountPaise : kind === 'REFUND' ? -amountPaise : 0),
    0,
  );

/**
 * Checks one request against every control in docs/controls.md except 5, which compares several requests. `ledger`
 * holds the budget movements that this request caused. A trail written before data format 3 does not record its
 * levels, so the caller passes them in `olderOpening`.
 */
export function auditRequest(trail: Entry[], ledger: LedgerEntry[], olderOpening?: Opening): Violation[] {
  const [first] = trail;
  // A claim that was already finished when it was imported was decided elsewhere, so there is nothing to check.
  if (!first || (first.type !== 'REQUEST_CREATED' && !('progress' in first.details))) return [];
  const opening = 'levels' in first.details ? (first.details as Opening) : olderOpening;
  if (!opening) return [{ control: 1, sequence: 1, message: 'its trail does not record its levels' }];

  const history = startHistory(opening);
  if (opening.progress) recordProgress(history, opening.progress);
  const violations: Violation[] = [];
  const report = (checks: Check[], { sequence }: Entry): void => {
    for (const check of checks)
      if (check) violations.push({ control: check[0], sequence, message: check[1] });
  };
  for (const entry of trail) {
    report(checksOf(history, entry), entry);
    record(history, entry);
  }
  const isMisspent = ledger.length > 0 && spentIn(ledger) !== payablePaise(history);
  report([isMisspent && [4, 'its budget was not charged the approved amount']], trail.at(-1) ?? first);
  return violations;
}
