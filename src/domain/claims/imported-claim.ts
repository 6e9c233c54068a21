import { whyCannotCharge, type Budget } from '../budgets/budget.ts';
import { dayOf, formatDay } from '../calendar/days.ts';
import { askedTotal, newLines, NO_FORMS, type Form, type Forms, type LineInput } from '../forms/form.ts';
import type { Paise } from '../money.ts';
import { personOf, type Person, type User } from '../people/user.ts';
import { invalid, type Refusal } from '../refusal.ts';
import type { CommandResult } from '../requests/request.ts';
import { newEvent } from '../workflows/event.ts';
import type { Workflow } from '../workflows/workflow.ts';
import { figuresFor } from './budget-tracking.ts';
import { fundingDetails, newClaim, type Claim } from './claim.ts';

export interface ImportedLine extends LineInput {
  approvedAmount?: Paise;
}

/** A claim as a file describes it. */
export interface ImportedClaim {
  requestNumber: string;
  title: string;
  description?: string | null;
  activityType: string;
  dealerCode: string;
  initiatorEmail: string;
  departmentLeadEmail?: string | null;
  budgetCode?: string | null;
  status: 'APPROVED' | 'REJECTED' | 'CANCELLED' | 'PENDING';
  createdAt: Date;
  closedAt?: Date | null;
  approvedBudget?: Paise | null;
  settled?: boolean | null;
  proposal: { costBreakup: ImportedLine[] };
  completion?: { expenses: LineInput[] } | null;
}

export interface ImportContext {
  requestId: string;
  dealer: User;
  initiator: User;
  departmentLead: User | null;
  /** The budgets from the root down to the claim's own. The list is empty if the claim has no budget. */
  lineage: Budget[];
  /** A programme that draws on the claim's budget. */
  programmeOnBudget: string | null;
  /** Null for an operator's command. */
  importer: Person | null;
  now: Date;
  zone: string;
  newId: () => string;
}

export function checkImported(
  { createdAt, closedAt, status, settled }: ImportedClaim,
  { now, zone, lineage, dealer }: ImportContext,
): Refusal | null {
  for (const [path, at] of Object.entries({ createdAt, closedAt }))
    if (at && at > now && dayOf(at, zone) > dayOf(now, zone))
      return invalid(path, `${formatDay(dayOf(at, zone))} is in the future`);
  if (closedAt && closedAt < createdAt)
    return invalid('closedAt', 'is before the day on which the claim was opened');
  if (closedAt && status === 'PENDING') return invalid('closedAt', 'is given, but the claim is in progress');
  if (settled && status === 'PENDING')
    return invalid('settled', 'says that it is paid, but the claim is in progress');
  return lineage.length > 0 ? whyCannotCharge(lineage, dealer, dayOf(createdAt, zone)) : null;
}

export function importedForms(
  { proposal, completion, createdAt, closedAt }: ImportedClaim,
  { dealer, newId }: ImportContext,
): Forms {
  const formOf = (given: ImportedLine[], path: string, submittedAt: Date): Form => ({
    formId: newId(),
    lines: newLines(given, path, newId).map((line, position) => {
      const { amount = 0, approvedAmount = amount } = given[position] ?? {};
      return approvedAmount < amount
        ? { ...line, approvedPaise: approvedAmount, isApproved: approvedAmount > 0 }
        : line;
    }),
    comments: null,
    submittedAt,
    submittedBy: personOf(dealer),
  });
  return {
    ...NO_FORMS,
    PROPOSAL: formOf(proposal.costBreakup, 'proposal.costBreakup', createdAt),
    COMPLETION: completion ? formOf(completion.expenses, 'completion.expenses', closedAt ?? createdAt) : null,
  };
}

export function importedDetails(
  { activityType, status, settled }: ImportedClaim,
  { dealer, departmentLead, lineage, programmeOnBudget, importer }: ImportContext,
): Claim {
  const mayYetBePaid = status === 'PENDING' || (status === 'APPROVED' && settled === false);
  const budgetPath = lineage.map(({ budgetCode }) => budgetCode);
  return {
    ...newClaim({ activityType, budgetCode: budgetPath.at(-1) }, dealer, departmentLead),
    budgetPath: lineage.length > 0 ? budgetPath : null,
    bypassedProgrammeCode: mayYetBePaid ? programmeOnBudget : null,
    importedBy: importer,
  };
}

/** A claim that was decided elsewhere. It has no levels: the file does not say who approved it. */
export function finishedClaim(finished: ImportedClaim, context: ImportContext): CommandResult {
  const { requestId, dealer, initiator } = context;
  const { requestNumber, title, description = null, status, createdAt, closedAt = null } = finished;
  const decidedAt = closedAt ?? createdAt;
  const forms = importedForms(finished, context);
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
    updatedAt: context.now,
    decidedAt,
    closedAt,
  };
  const proposed = askedTotal(forms.PROPOSAL);
  const isPaid = status === 'APPROVED' && finished.settled !== false;
  const claim = {
    ...importedDetails(finished, context),
    budgetTracking: figuresFor(
      status,
      proposed,
      finished.approvedBudget ?? proposed,
      askedTotal(forms.COMPLETION),
    ),
    paidBeforeImport: isPaid,
    paidBeforeImportOn: isPaid ? dayOf(decidedAt, context.zone) : null,
  };
  // The audit reads only the trail, so that says what the file made payable, and for whom.
  const outcome = {
    initiatorId: initiator.userId,
    dealerId: dealer.userId,
    payablePaise: claim.budgetTracking.payableAmount,
    wasPaid: claim.paidBeforeImport,
  };
  const details = { status, ...fundingDetails(claim), ...(status === 'APPROVED' && { outcome }) };
  return {
    request: {
      workflow,
      claim,
      forms,
      fileHashes: [],
    },
    events: [newEvent('REQUEST_IMPORTED', context.importer, { details })],
  };
}
