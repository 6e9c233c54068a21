import type {
  Check,
  Entry,
  ImportedOutcome,
  LedgerEntry,
  LevelRecord,
  Opening,
  Violation,
} from './evidence.ts';
import {
  isDealersLevel,
  partyOf,
  record,
  recordOutcome,
  recordProgress,
  startHistory,
  type History,
  type LevelHistory,
} from './history.ts';
import { auditRecoveries, recoveredIn } from './recovery-controls.ts';
import { payablePaise, settlementChecks } from './settlement-controls.ts';

const isForm = ({ stepAction }: LevelRecord): boolean =>
  ['DEALER_PROPOSAL', 'EXPENSE_CAPTURE'].includes(stepAction);

function voteChecks(history: History, level: LevelHistory, entry: Entry): Check[] {
  const { actor, onBehalfOf, type, details } = entry;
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
    isReview && partyOf(entry) === history.dealerId && [1, 'the dealer decided its own claim'],
    'isByMember' in details &&
      !level.approverIds.includes(forId) && [1, "a member decided a level that was not their dealer's"],
    isReview &&
      (byId === history.submitterId || partyOf(entry) === history.submittingPartyId) &&
      !(isForInitiator && partyOf(entry) === forId) && [3, 'the submitter of a form decided on it'],
    type === 'LEVEL_APPROVED' &&
      history.isRaising &&
      level.votes.length > 0 && [4, 'a line was raised after a vote of the same level'],
    type === 'LEVEL_APPROVED' &&
      history.isRaising &&
      level.addedById !== null && [4, 'an added approver raised a line'],
    history.mustBeDraft && [1, 'its levels were replaced although it was no draft'],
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

function removalChecks(history: History, level: LevelHistory | undefined, { actor }: Entry): Check[] {
  if (!level?.addedById) return [[1, 'a level that nobody had added was taken off']];
  const ownerIds = [...history.initiatorIds, history.dealerId, !history.isSentBack && history.submitterId];
  return [
    level.hasHadTurn && [1, 'a level was taken off after it had had its turn'],
    actor?.userId !== level.addedById &&
      ownerIds.includes(actor?.userId ?? '') && [
        1,
        'a level was taken off by the one whose request or form it is',
      ],
  ];
}

function placementChecks(history: History, entry: Entry): Check[] {
  const isReviewed = [...history.levels.values()].some(
    (level) =>
      level.stage === history.stage &&
      level.votes.length > 0 &&
      !isForm(level) &&
      !isDealersLevel(history, level),
  );
  return [
    partyOf(entry) !== (history.submittingPartyId ?? history.dealerId) && [
      3,
      'someone other than its submitter changed the files of a form',
    ],
    isReviewed && [4, 'the files of a form were changed after a reviewer had approved it'],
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

function checksOf(history: History, entry: Entry): Check[] {
  const { type, actor } = entry;
  const level = history.levels.get(entry.level?.levelId ?? '');
  if (/^LEVEL_(APPROVED|REJECTED)$|^(PROPOSAL|COMPLETION)_SUBMITTED$/.test(type))
    return level
      ? voteChecks(history, level, entry)
      : [[1, 'a level that the request does not have was decided']];
  if (
    'isByMember' in entry.details &&
    /^(INVOICE_|REQUEST_(CREATED|CANCELLED))/.test(type) &&
    history.isClaim &&
    partyOf(entry) !== history.dealerId
  )
    return [[1, "a member acted on a claim for another dealer than the claim's"]];
  if (type === 'LEVEL_SKIPPED' && level) return skipChecks(history, level, entry);
  if (type === 'LEVEL_REMOVED') return removalChecks(history, level, entry);
  if (type === 'ATTACHMENT_PLACED') return placementChecks(history, entry);
  if (type === 'REQUEST_EDITED' && 'levels' in entry.details)
    return [
      (history.isClaim || history.hasStarted) && [1, 'its levels were replaced although it was no draft'],
    ];
  if (type === 'REQUEST_APPROVED') return approvalChecks(history);
  if (type === 'REQUEST_CLOSED')
    return [
      actor?.userId !== history.initiatorIds.at(-1) && [
        6,
        'it was closed by someone other than its present initiator',
      ],
    ];
  return settlementChecks(history, entry);
}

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
  if (!first) return [];
  const { outcome } = first.details as { outcome?: ImportedOutcome };
  // Nothing is paid on a claim that was imported as rejected or cancelled. An import before data format 5 recorded no
  // outcome, so its claim cannot be checked.
  if (first.type !== 'REQUEST_CREATED' && !('progress' in first.details) && !outcome)
    return auditRecoveries(trail);
  const details = {
    ...first.details,
    ...(outcome && { templateType: 'DEALER_CLAIM', levels: [], ...outcome }),
  };
  const opening = 'levels' in details ? (details as Opening) : olderOpening;
  if (!opening) return [{ control: 1, sequence: 1, message: 'its trail does not record its levels' }];

  const history = startHistory(opening);
  if (opening.progress) recordProgress(history, opening.progress);
  if (outcome) recordOutcome(history, outcome, first);
  const violations: Violation[] = [];
  const report = (checks: Check[], { sequence }: Entry): void => {
    for (const check of checks)
      if (check) violations.push({ control: check[0], sequence, message: check[1], ...check[2] });
  };
  for (const entry of trail) {
    report(checksOf(history, entry), entry);
    record(history, entry);
  }
  const approvedPaise = outcome?.wasPaid ? outcome.payablePaise : payablePaise(history);
  const isMisspent = ledger.length > 0 && spentIn(ledger) !== approvedPaise - recoveredIn(trail);
  report([isMisspent && [4, 'its budget was not charged the approved amount']], trail.at(-1) ?? first);
  // A claim whose recoveries were all waived may have been withdrawn since, and then has no approved amount to judge by.
  return [...violations, ...auditRecoveries(trail, approvedPaise || Infinity)];
}
