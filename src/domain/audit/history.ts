import type { Entry, ImportedOutcome, LevelRecord, Opening } from './evidence.ts';

// Replays a trail, to know what had happened before each of its entries.

type Stage = 'START' | 'PROPOSAL' | 'EXPENSES';

export interface LevelHistory extends LevelRecord {
  isFromRule: boolean;
  addedById: string | null;
  /** The stage in which the level was last decided. */
  stage: Stage | null;
  votes: { byId: string; forId: string }[];
  skippedById: string | null;
  /** True if the level was skipped because its condition was not met, or was passed before an import. */
  needsNoVote: boolean;
  /** True once anyone has decided or skipped it, even if a send-back has undone that. */
  hasHadTurn: boolean;
}

export interface History {
  isClaim: boolean;
  /** Gives what the company pays of a cost. */
  shareOf: (cost: number) => number;
  dealerId: string | null;
  /** The first initiator comes first, and the present one last. */
  initiatorIds: string[];
  /** People whose work was handed over to a successor, and who have not been given a level again since. */
  leaverIds: Set<string>;
  levels: Map<string, LevelHistory>;
  stage: Stage;
  /** True once the request was submitted as a draft, or any of its levels was decided. */
  hasStarted: boolean;
  /** True from a change of its levels, which only a draft allows, until it is submitted. */
  mustBeDraft: boolean;
  submitterId: string | null;
  /** The submitter, or the dealer for which they acted as its member. */
  submittingPartyId: string | null;
  /** True from a send-back until its form is submitted again. */
  isSentBack: boolean;
  asked: Record<Stage, number>;
  counted: Record<Stage, number>;
  /** True from an entry that raises a line's amount until the next vote, which is the vote that made the raise. */
  isRaising: boolean;
  /** Those who have passed the present form since its amounts were last raised: by a vote, a skip or an import. */
  passerIds: Set<string>;
  /** The employees among them who voted. */
  voterIds: Set<string>;
  bypassesProgramme: boolean;
  /** True while the claim is reported as paid, or if it was paid before it was imported. */
  isPaid: boolean;
  failures: { reporterId: string; wasPaid: boolean }[];
  invoiceRecorderId: string | null;
  isPayable: boolean;
  /** Who made the latest payment run that included the claim, and who the claim's initiators were at that time. */
  run: { makerId: string | null; initiatorIds: string[]; format: number | undefined } | null;
}

const UNDECIDED = { stage: null, skippedById: null, needsNoVote: false };

const levelHistory = (record: LevelRecord, addedById: string | null, isFromRule: boolean): LevelHistory => ({
  ...record,
  ...UNDECIDED,
  approverIds: [...record.approverIds],
  votes: [],
  addedById,
  isFromRule,
  hasHadTurn: false,
});

export function startHistory({
  templateType,
  initiatorId,
  levels,
  sharePercent = 100,
  capPaise,
  fixedAmountPaise,
  bypassedProgrammeCode,
}: Opening): History {
  const hundredths = BigInt(sharePercent.toFixed(2).replace('.', ''));
  const isClaim = templateType === 'DEALER_CLAIM';
  return {
    isClaim,
    shareOf: (cost) =>
      Math.min(
        Number((BigInt(cost) * hundredths + 5_000n) / 10_000n),
        fixedAmountPaise ?? capPaise ?? Infinity,
      ),
    dealerId:
      (isClaim ? levels.find(({ stepPersona }) => stepPersona === 'DEALER')?.approverIds[0] : null) ?? null,
    initiatorIds: [initiatorId],
    leaverIds: new Set(),
    levels: new Map(levels.map((level) => [level.levelId, levelHistory(level, null, false)])),
    stage: 'START',
    hasStarted: false,
    mustBeDraft: false,
    submitterId: null,
    submittingPartyId: null,
    isSentBack: false,
    asked: { START: 0, PROPOSAL: 0, EXPENSES: 0 },
    counted: { START: 0, PROPOSAL: 0, EXPENSES: 0 },
    isRaising: false,
    passerIds: new Set(),
    voterIds: new Set(),
    bypassesProgramme: bypassedProgrammeCode !== undefined,
    isPaid: false,
    failures: [],
    invoiceRecorderId: null,
    isPayable: false,
    run: null,
  };
}

export function recordProgress(
  history: History,
  { levelsPassed, proposedPaise, approvedPaise, spentPaise }: NonNullable<Opening['progress']>,
): void {
  for (const level of [...history.levels.values()].slice(0, levelsPassed)) {
    if (level.stepAction === 'DEALER_PROPOSAL') history.stage = 'PROPOSAL';
    if (level.stepAction === 'EXPENSE_CAPTURE') history.stage = 'EXPENSES';
    Object.assign(level, { stage: history.stage, needsNoVote: true });
  }
  history.asked = { START: 0, PROPOSAL: proposedPaise ?? 0, EXPENSES: spentPaise ?? 0 };
  history.counted = { ...history.asked, PROPOSAL: approvedPaise };
}

/** Whoever imports a claim as approved has passed it. An operator's command has no user. */
export function recordOutcome(
  history: History,
  { dealerId, payablePaise, wasPaid }: ImportedOutcome,
  { actor }: Entry,
): void {
  Object.assign(history, { dealerId, isPayable: !wasPaid, isPaid: wasPaid, stage: 'EXPENSES' });
  history.counted = { START: 0, PROPOSAL: payablePaise, EXPENSES: payablePaise };
  history.passerIds.add(actor?.userId ?? 'an operator');
}

export const isDealersLevel = ({ isClaim }: History, { stepPersona }: LevelRecord): boolean =>
  isClaim && stepPersona === 'DEALER';

/** Gives whose deed an entry is: a member's counts as their dealer's, and anyone else's as their own. */
export const partyOf = ({ actor, onBehalfOf, details }: Entry): string | null =>
  ('isByMember' in details ? onBehalfOf : actor)?.userId ?? null;

/** A new submission voids every decision on the form that it replaces. */
function submit(history: History, stage: Stage, entry: Entry): void {
  const { actor, details } = entry;
  for (const level of history.levels.values()) {
    if (level.isFromRule) history.levels.delete(level.levelId);
    else if (level.stage === stage) Object.assign(level, UNDECIDED, { votes: [] });
  }
  const { totalAmountPaise } = details as { totalAmountPaise: number };
  history.asked[stage] = totalAmountPaise;
  history.counted[stage] = totalAmountPaise;
  Object.assign(history, {
    stage,
    submitterId: actor?.userId,
    submittingPartyId: partyOf(entry),
    isSentBack: false,
    isRaising: false,
    passerIds: new Set(),
    voterIds: new Set(),
  });
}

interface LineChange {
  amountPaise: number;
  before: { approvedAmountPaise: number | null };
  after: { approvedAmountPaise: number | null };
}

function decideLines(history: History, { details }: Entry): void {
  for (const { amountPaise, before, after } of (details as { lines: LineChange[] }).lines) {
    const difference =
      (after.approvedAmountPaise ?? amountPaise) - (before.approvedAmountPaise ?? amountPaise);
    history.counted[history.stage] += difference;
    if (difference > 0) history.isRaising = true;
  }
}

function pass(history: History, level: LevelHistory, { type, actor, onBehalfOf, details }: Entry): void {
  level.stage = history.stage;
  if (!actor) level.needsNoVote = true;
  else if (type === 'LEVEL_SKIPPED') level.skippedById = actor.userId;
  else level.votes.push({ byId: actor.userId, forId: (onBehalfOf ?? actor).userId });
  if (history.isRaising) for (const ids of [history.passerIds, history.voterIds]) ids.clear();
  history.isRaising = false;
  if (!actor || isDealersLevel(history, level) || !type.startsWith('LEVEL')) return;
  history.passerIds.add(actor.userId);
  if (type === 'LEVEL_APPROVED' && !('isByDealer' in details)) history.voterIds.add(actor.userId);
}

/**
 * An entry written before data format 3 does not define the level that it adds. Such a level needed one vote, so a
 * plain level with a quorum of 1 is assumed.
 */
function addLevel(history: History, { actor, level, details }: Entry): void {
  const older = {
    levelId: level?.levelId ?? '',
    stepAction: 'NONE',
    stepPersona: null,
    quorum: 1,
    approverIds: [],
    totalOverPaise: null,
    sourceLevelId: null,
  };
  const { definition = older } = details as { definition?: LevelRecord };
  history.levels.set(definition.levelId, levelHistory(definition, actor?.userId ?? null, actor === null));
  // A person may deliberately name a leaver again. A rule merely copies approvers, so they stay leavers then.
  if (actor) for (const userId of definition.approverIds) history.leaverIds.delete(userId);
}

function replaceLevels(history: History, levels: LevelRecord[]): void {
  history.levels = new Map(levels.map((level) => [level.levelId, levelHistory(level, null, false)]));
  history.mustBeDraft = true;
  for (const userId of levels.flatMap(({ approverIds }) => approverIds)) history.leaverIds.delete(userId);
}

function replacePerson(history: History, { type, level, details }: Entry): void {
  const { fromId, toId, isInitiator } = details as { fromId?: string; toId?: string; isInitiator?: boolean };
  if (fromId === undefined || toId === undefined) return;
  for (const each of history.levels.values()) {
    const isAffected = level ? each.levelId === level.levelId : each.approverIds.includes(fromId);
    if (isAffected) each.approverIds.push(toId);
  }
  if (type === 'REQUEST_HANDED_OVER') history.leaverIds.add(fromId);
  history.leaverIds.delete(toId);
  if (isInitiator) history.initiatorIds.push(toId);
}

export function record(history: History, entry: Entry): void {
  const { type } = entry;
  const level = history.levels.get(entry.level?.levelId ?? '');
  if (type === 'PROPOSAL_SUBMITTED') submit(history, 'PROPOSAL', entry);
  if (type === 'COMPLETION_SUBMITTED') submit(history, 'EXPENSES', entry);
  if (type === 'LINES_DECIDED') decideLines(history, entry);
  if (level && /^(LEVEL_APPROVED|LEVEL_SKIPPED|(PROPOSAL|COMPLETION)_SUBMITTED)$/.test(type))
    pass(history, level, entry);
  if (level && /^(LEVEL_(APPROVED|REJECTED|SKIPPED)|(PROPOSAL|COMPLETION)_SUBMITTED)$/.test(type)) {
    level.hasHadTurn = true;
    history.hasStarted = true;
  }
  if (type === 'LEVEL_REJECTED') history.isSentBack = true;
  if (type === 'REQUEST_SUBMITTED') Object.assign(history, { hasStarted: true, mustBeDraft: false });
  if (type === 'REQUEST_EDITED' && 'levels' in entry.details)
    replaceLevels(history, entry.details.levels as LevelRecord[]);
  if (type === 'LEVEL_ADDED') addLevel(history, entry);
  if (type === 'LEVEL_REMOVED' && level) history.levels.delete(level.levelId);
  if (type === 'LEVEL_REASSIGNED' || type === 'REQUEST_HANDED_OVER') replacePerson(history, entry);
  if (type === 'INVOICE_RECORDED') history.invoiceRecorderId = entry.actor?.userId ?? null;
  if (type === 'PAYMENT_PREPARED')
    history.run = {
      makerId: entry.actor?.userId ?? null,
      initiatorIds: [...history.initiatorIds],
      format: entry.format,
    };
  if (type === 'PAYMENT_FAILED')
    history.failures.push({ reporterId: entry.actor?.userId ?? '', wasPaid: history.isPaid });
  if (type === 'PAYMENT_PAID' || type === 'PAYMENT_FAILED') history.isPaid = type === 'PAYMENT_PAID';
  if (type === 'REQUEST_APPROVED') history.isPayable = true;
  if (type === 'REQUEST_CANCELLED') history.isPayable = false;
}
