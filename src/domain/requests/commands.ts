import type { FormKind } from '../../../models/vocabulary.ts';
import type { Actor } from '../access/actor.ts';
import type { Claim } from '../claims/claim.ts';
import {
  askedTotal,
  countedPaise,
  FORM_ACTIONS,
  formKindOf,
  newLines,
  type LineInput,
} from '../forms/form.ts';
import { decideLines, type LineDecision } from '../forms/line-decisions.ts';
import { withSubmission } from '../forms/revisions.ts';
import { isStaff, personOf } from '../people/user.ts';
import { lineErrors } from '../programmes/rules.ts';
import { conflict, forbidden, invalid, refuse, refuseIf, refuseIfInvalid, type Refusal } from '../refusal.ts';
import { approve, completeFormLevel, reject, skip, type Rejection } from '../workflows/decisions.ts';
import { levelRef, newEvent, prependEvents, type CommandContext } from '../workflows/event.ts';
import { dependsOn, handOver, type Handover } from '../workflows/handover.ts';
import { representedApprover, whyCannotAct, whyCannotDecide } from '../workflows/rights.ts';
import {
  FORM_NAMES,
  formLevelBefore,
  initiatorIds,
  isDecided,
  levelById,
  type Level,
  type Workflow,
} from '../workflows/workflow.ts';
import { applyWorkflowResult, payloadRules, type CommandResult, type Request } from './request.ts';

const levelOfForm = (workflow: Workflow, kind: FormKind): Level | undefined =>
  workflow.approvalLevels.find(({ stepAction }) => stepAction === FORM_ACTIONS[kind]);

const noSuchStep = (kind: FormKind): Refusal =>
  conflict('NO_SUCH_STEP', `This request asks for no ${FORM_NAMES[FORM_ACTIONS[kind]] ?? ''}.`);

export function whyCannotSubmitForm(workflow: Workflow, kind: FormKind, actor: Actor): Refusal | null {
  const level = levelOfForm(workflow, kind);
  return level ? whyCannotAct(workflow, level, actor) : noSuchStep(kind);
}

const LINES_FIELD: Record<FormKind, string> = { PROPOSAL: 'costBreakup', COMPLETION: 'expenses' };

export interface Submission {
  kind: FormKind;
  lines: LineInput[];
  /** The input field that held the lines, if it is not the usual one. A refusal names it. */
  linesField?: string;
  comments?: string | null;
}

export const linesFieldOf = ({ kind, linesField }: Submission): string => linesField ?? LINES_FIELD[kind];

const reportedAt = (claim: Claim, now: Date): Claim =>
  claim.programme?.firstReportedAt === null
    ? { ...claim, programme: { ...claim.programme, firstReportedAt: now } }
    : claim;

export function submitForm(before: Request, submission: Submission, context: CommandContext): CommandResult {
  const { kind, lines: inputs, comments = null } = submission;
  const { workflow, claim } = before;
  const lines = newLines(inputs, linesFieldOf(submission), context.newId);
  const errors = claim?.programme ? lineErrors(claim.programme, kind, lines, linesFieldOf(submission)) : [];
  refuseIfInvalid(errors, 'PROGRAMME_RULE');
  const level = levelOfForm(workflow, kind) ?? refuse(noSuchStep(kind));
  refuseIf(whyCannotAct(workflow, level, context.actor));

  const form = {
    formId: context.newId(),
    lines,
    comments,
    submittedAt: context.now,
    submittedBy: personOf(context.actor),
  };
  const { forms, revision } = withSubmission(before.forms, kind, form);
  const request = {
    ...before,
    forms,
    claim: claim && kind === 'COMPLETION' ? reportedAt(claim, context.now) : claim,
  };
  const details = {
    totalAmountPaise: askedTotal(form),
    lines: lines.length,
    revisionNumber: revision?.revisionNumber ?? null,
  };
  const vote = { type: `${kind}_SUBMITTED` as const, remarks: comments, details };
  return {
    ...applyWorkflowResult(request, completeFormLevel(workflow, level, vote, context, payloadRules(request))),
    revision,
  };
}

export interface Approval {
  levelId: string;
  comments?: string | null;
  items?: LineDecision[];
}

/** Applies line decisions to the form that the level reviews, which is that of the nearest earlier form level. */
function withLineDecisions(
  request: Request,
  level: Level,
  items: LineDecision[],
  { actor }: CommandContext,
): CommandResult & { isRaised: boolean } {
  const { workflow, forms, claim } = request;
  if (items.length === 0) return { request, events: [], isRaised: false };
  refuseIf(whyCannotDecide(workflow, level, actor));
  if (claim && !isStaff(actor)) refuse(forbidden('STAFF_ONLY', "Only staff may decide a claim's lines."));
  const formLevel = formLevelBefore(workflow, level);
  const kind = formLevel && formKindOf(formLevel);
  const reviewed = kind && forms[kind];
  if (!reviewed)
    refuse(
      invalid('items', 'cannot be decided here, because no proposal or expenses come before this level'),
    );

  const { form, changes } = decideLines(reviewed, items);
  const approver = representedApprover(level, actor);
  const event = newEvent('LINES_DECIDED', actor, {
    onBehalfOf: approver && approver.userId !== actor.userId ? approver : null,
    level: levelRef(workflow, level),
    details: { kind, lines: changes },
  });
  return {
    request: { ...request, forms: { ...forms, [kind]: form } },
    events: changes.length > 0 ? [event] : [],
    isRaised: form.lines.some(
      (line, position) => countedPaise(line) > countedPaise(reviewed.lines[position] ?? line),
    ),
  };
}

function whyCannotRaise({ origin, votes }: Level): Refusal | null {
  // The initiator picks who is added, so an added level must not be able to undo what the lead has decided.
  if (origin === 'ADDED')
    return forbidden('CANNOT_RAISE', 'An added approver can cut or decline a line, but not restore one.');
  if (votes.length === 0) return null;
  return conflict(
    'RAISE_AFTER_VOTE',
    'Another approver of this level has approved a lower amount. To raise a line, send the request back.',
  );
}

export function approveLevel(
  before: Request,
  { levelId, comments = null, items = [] }: Approval,
  context: CommandContext,
): CommandResult {
  const level = levelById(before.workflow, levelId);
  const { request, events, isRaised } = withLineDecisions(before, level, items, context);
  if (isRaised) refuseIf(whyCannotRaise(level));
  const approved = isRaised ? { ...level, hasRaisedLines: true } : level;
  return applyWorkflowResult(
    request,
    prependEvents(events, approve(request.workflow, approved, comments, context, payloadRules(request))),
  );
}

export interface LevelRejection extends Rejection {
  levelId: string;
  items?: LineDecision[];
}

/** The line decisions stay on the form until it is submitted again, so its submitter sees what to correct. */
export function rejectLevel(
  before: Request,
  rejection: LevelRejection,
  context: CommandContext,
): CommandResult {
  const level = levelById(before.workflow, rejection.levelId);
  const { request, events } = withLineDecisions(before, level, rejection.items ?? [], context);
  return applyWorkflowResult(
    request,
    prependEvents(events, reject(request.workflow, level, rejection, context)),
  );
}

export const skipLevel = (
  request: Request,
  levelId: string,
  reason: string,
  context: CommandContext,
): CommandResult =>
  applyWorkflowResult(
    request,
    skip(request.workflow, levelById(request.workflow, levelId), reason, context, payloadRules(request)),
  );

/**
 * Hands over the leaver's levels, and also their place as a claim's department lead. The claim stores its lead
 * apart from its levels, because an overrun needs the lead even if no level names them.
 */
export function handOverRequest(
  request: Request,
  handover: Handover,
  context: CommandContext,
): CommandResult {
  const { workflow, claim } = request;
  const { leaver, successor } = handover;
  const isLead = claim?.departmentLead?.userId === leaver.userId && !isDecided(workflow);
  if (!isLead && !dependsOn(workflow, leaver.userId))
    refuse(conflict('LEVEL_SETTLED', `${leaver.email} has nothing left to decide here.`));
  const hasLeadLevel = workflow.approvalLevels.some(({ stepPersona }) => stepPersona === 'DEPARTMENT_LEAD');
  if (isLead && !hasLeadLevel && (!isStaff(successor) || initiatorIds(workflow).includes(successor.userId)))
    refuse(invalid('toEmail', `${successor.email} cannot be this claim's department lead`, 'UNFIT_APPROVER'));
  const withLead = isLead
    ? { ...request, claim: { ...claim, departmentLead: personOf(successor) } }
    : request;
  return applyWorkflowResult(withLead, handOver(workflow, handover, context));
}
