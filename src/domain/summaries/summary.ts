import type { RequestStatus } from '../../../models/vocabulary.ts';
import type { Actor } from '../access/actor.ts';
import type { BudgetTracking } from '../claims/claim.ts';
import { askedTotal, countedTotal, type Form } from '../forms/form.ts';
import type { Paise } from '../money.ts';
import { personOf, type Person, type User } from '../people/user.ts';
import { conflict, type Refusal } from '../refusal.ts';
import type { TrailEntry } from '../requests/trail.ts';
import type { Request } from '../requests/request.ts';
import { checkIsInitiator } from '../workflows/rights.ts';
import type { Level, Workflow } from '../workflows/workflow.ts';

/** What the initiator wrote on closing a request. */
export interface Conclusion {
  conclusionId: string;
  requestId: string;
  closingRemarks: string;
  isAiGenerated: boolean;
  createdAt: Date;
}

export interface Signatory {
  name: string;
  designation: string | null;
  status: string;
  timestamp: Date | null;
  remarks: string | null;
}

interface Approver extends Signatory {
  levelNumber: number;
  levelName: string;
  /** The delegate who decided, or whoever skipped the level. */
  actedBy: string | null;
}

/** The totals of a custom request's forms. Nothing counts as approved or spent unless the request was approved. */
type FormAmounts = Record<'proposedPaise' | 'approvedPaise' | 'spentPaise', Paise | null>;

export interface Outcome {
  /** Null for a claim, and for a request that has none of the three. */
  amounts: FormAmounts | null;
  /** Why the request was cancelled, rejected or withdrawn. */
  reason: string | null;
}

export interface Summary
  extends Outcome, Pick<Workflow, 'requestId' | 'requestNumber' | 'title' | 'description' | 'status'> {
  summaryId: string;
  ownerId: string;
  /** Whoever the owner's work was handed over to. */
  successorId?: string;
  /** Whoever opened the request. */
  initiator: Signatory;
  approvers: Approver[];
  claim:
    | (Pick<BudgetTracking, 'proposedBudget' | 'approvedBudget' | 'utilizedBudget'> & { dealerName: string })
    | null;
  closingRemarks: string | null;
  conclusionId: string | null;
  isAiGenerated: boolean;
  /** The number in the summary's `ETag`. It rises with each correction. */
  edition: number;
  createdAt: Date;
  updatedAt: Date;
}

/** A summary from before data format 5 lacks its outcome and its edition. */
export type StoredSummary = Omit<Summary, keyof Outcome | 'edition'> & Partial<Summary>;

export interface Share {
  sharedSummaryId: string;
  summaryId: string;
  requestNumber: string;
  title: string;
  sharedBy: Person;
  sharedWith: Person;
  sharedAt: Date;
  viewedAt: Date | null;
  isRead: boolean;
}

export const whyCannotSummarise = (workflow: Workflow, actor: Actor): Refusal | null =>
  checkIsInitiator(workflow, actor) ??
  (workflow.closedAt ? null : conflict('NOT_CLOSED', 'Close the request before summarising it.'));

interface Sources {
  trail: TrailEntry[];
  users: User[];
  conclusion: Conclusion | null;
  closingRemarks: string | null;
}

/**
 * Gives each approver's decision from the last time that the level was open. Any earlier decision was undone when
 * the request was sent back.
 */
function approversOf(level: Level, position: number, { trail, users }: Sources): Approver[] {
  // Who decided a level before its claim was imported is not known.
  if (level.isImported) return [];
  const ofRound = trail.filter(
    (entry) => entry.level?.levelId === level.levelId && entry.level.round === level.round,
  );
  const skip =
    level.status === 'SKIPPED' ? ofRound.findLast(({ type }) => type === 'LEVEL_SKIPPED') : undefined;
  return level.approvers.map(({ userId, displayName }) => {
    const voted = level.votes.some(({ approverId }) => approverId === userId);
    const vote = voted
      ? ofRound.findLast((entry) => entry.turnaround && (entry.onBehalfOf ?? entry.actor)?.userId === userId)
      : undefined;
    const decision = vote ?? skip;
    const unvoted = skip ? 'SKIPPED' : 'NOT_NEEDED';
    return {
      levelNumber: position + 1,
      levelName: level.levelName,
      name: displayName,
      designation: users.find((user) => user.userId === userId)?.designation ?? null,
      status: vote ? (vote.type === 'LEVEL_REJECTED' ? 'REJECTED' : 'APPROVED') : unvoted,
      timestamp: decision?.at ?? null,
      remarks: decision?.remarks ?? null,
      actedBy: decision?.actor && decision.actor.userId !== userId ? decision.actor.displayName : null,
    };
  });
}

/** `status` is that of the summary, because a claim can be withdrawn after it was summarised. */
export function outcomeOf({ claim, forms }: Request, status: RequestStatus, trail: TrailEntry[]): Outcome {
  const { PROPOSAL, COMPLETION } = forms;
  const ifApproved = (form: Form | null): Paise | null =>
    form && status === 'APPROVED' ? countedTotal(form) : null;
  const amounts = {
    proposedPaise: PROPOSAL && askedTotal(PROPOSAL),
    approvedPaise: ifApproved(PROPOSAL),
    spentPaise: ifApproved(COMPLETION),
  };
  return {
    amounts: !claim && Object.values(amounts).some((paise) => paise !== null) ? amounts : null,
    reason: trail.findLast(({ type }) => type === `REQUEST_${status}`)?.remarks ?? null,
  };
}

/** An older summary says that the approvers whose turn never came are still waiting. */
export const upgradedSummary = (stored: StoredSummary, outcome: Outcome): Summary => ({
  ...stored,
  ...outcome,
  edition: stored.edition ?? 1,
  approvers: stored.approvers.map((approver) =>
    approver.status === 'WAITING' ? { ...approver, status: 'NOT_NEEDED' } : approver,
  ),
});

/** `modelTexts` are the texts that the language model is known to have written for this request. */
export const correctedSummary = (
  summary: Summary,
  closingRemarks: string | null,
  modelTexts: string[],
  now: Date,
): Summary => ({
  ...summary,
  closingRemarks,
  isAiGenerated: closingRemarks !== null && modelTexts.includes(closingRemarks),
  edition: summary.edition + 1,
  updatedAt: now,
});

export function summarise(request: Request, sources: Sources, summaryId: string, now: Date): Summary {
  const { workflow, claim } = request;
  const { requestId, requestNumber, title, description, status, initiator, openedBy = initiator } = workflow;
  const { conclusion, users } = sources;
  const closingRemarks = sources.closingRemarks ?? conclusion?.closingRemarks ?? null;
  const figures = claim?.budgetTracking;
  return {
    summaryId,
    requestId,
    requestNumber,
    title,
    description,
    status,
    ownerId: initiator.userId,
    initiator: {
      name: openedBy.displayName,
      designation: users.find(({ userId }) => userId === openedBy.userId)?.designation ?? null,
      status: 'INITIATED',
      timestamp: workflow.createdAt,
      remarks: null,
    },
    approvers: workflow.approvalLevels.flatMap((level, position) => approversOf(level, position, sources)),
    claim: figures
      ? {
          dealerName: claim.dealer.name,
          proposedBudget: figures.proposedBudget,
          approvedBudget: figures.approvedBudget,
          utilizedBudget: figures.utilizedBudget,
        }
      : null,
    ...outcomeOf(request, status, sources.trail),
    closingRemarks,
    conclusionId: conclusion?.conclusionId ?? null,
    isAiGenerated: conclusion?.closingRemarks === closingRemarks && conclusion.isAiGenerated,
    edition: 1,
    createdAt: now,
    updatedAt: now,
  };
}

export function newShare(
  summary: Summary,
  by: Person,
  recipient: Person,
  sharedSummaryId: string,
  now: Date,
): Share {
  const { summaryId, requestNumber, title } = summary;
  return {
    sharedSummaryId,
    summaryId,
    requestNumber,
    title,
    sharedBy: personOf(by),
    sharedWith: personOf(recipient),
    sharedAt: now,
    viewedAt: null,
    isRead: false,
  };
}
