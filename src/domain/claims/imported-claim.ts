import { figuresFor } from './budget-tracking.ts';
import { newClaim } from './claim.ts';
import { askedTotal, newLines, NO_FORMS, type Form, type LineInput } from '../forms/form.ts';
import type { Paise } from '../money.ts';
import { personOf, type User } from '../people/user.ts';
import { invalid, refuse } from '../refusal.ts';
import { newEvent } from '../workflows/event.ts';
import type { Workflow } from '../workflows/workflow.ts';
import type { CommandResult } from '../requests/request.ts';

export interface FinishedClaim {
  requestNumber: string;
  title: string;
  description?: string | null;
  activityType: string;
  dealerCode: string;
  initiatorEmail: string;
  status: 'APPROVED' | 'REJECTED' | 'CANCELLED';
  createdAt: Date;
  closedAt?: Date | null;
  approvedBudget?: Paise | null;
  settled?: boolean | null;
  proposal: { costBreakup: LineInput[] };
  completion?: { expenses: LineInput[] } | null;
}

interface ImportContext {
  requestId: string;
  dealer: User;
  initiator: User;
  newId: () => string;
}

/** A claim that was decided elsewhere. It has no levels: the file does not say who approved it. */
export function importedClaim(
  finished: FinishedClaim,
  { requestId, dealer, initiator, newId }: ImportContext,
): CommandResult {
  const { requestNumber, title, description = null, status, createdAt, closedAt = null } = finished;
  if (closedAt && closedAt < createdAt) refuse(invalid('closedAt', 'is before createdAt'));
  const decidedAt = closedAt ?? createdAt;
  const formOf = (lines: LineInput[], path: string, submittedAt: Date): Form => ({
    formId: newId(),
    lines: newLines(lines, path, newId),
    comments: null,
    submittedAt,
    submittedBy: personOf(dealer),
  });
  const proposal = formOf(finished.proposal.costBreakup, 'proposal.costBreakup', createdAt);
  const completion = finished.completion
    ? formOf(finished.completion.expenses, 'completion.expenses', decidedAt)
    : null;

  const workflow: Workflow = {
    requestId,
    requestNumber,
    title,
    description,
    templateType: 'DEALER_CLAIM',
    template: null,
    priority: 'STANDARD',
    status,
    initiator: personOf(initiator),
    currentLevel: null,
    approvalLevels: [],
    spectators: [],
    formerParticipantIds: [dealer.userId],
    isPrivate: false,
    createdAt,
    decidedAt,
    closedAt,
  };
  const proposed = askedTotal(proposal);
  const claim = {
    ...newClaim({ activityType: finished.activityType }, dealer, null),
    budgetTracking: figuresFor(status, proposed, finished.approvedBudget ?? proposed, askedTotal(completion)),
    paidBeforeImport: status === 'APPROVED' && finished.settled !== false,
  };
  return {
    request: {
      workflow,
      claim,
      forms: { ...NO_FORMS, PROPOSAL: proposal, COMPLETION: completion },
      fileHashes: [],
    },
    events: [newEvent('REQUEST_IMPORTED', null, { details: { status } })],
  };
}
