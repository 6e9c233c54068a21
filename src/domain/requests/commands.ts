import type { FormKind } from '../../../models/vocabulary.ts';
import {
  askedTotal,
  countedPaise,
  FORM_ACTIONS,
  formKindOf,
  newLines,
  type Line,
  type LineInput,
} from '../forms/form.ts';
import { decideLines, type LineDecision } from '../forms/line-decisions.ts';
import { withSubmission } from '../forms/revisions.ts';
import { isDealer, personOf, type Actor, type Person } from '../people/user.ts';
import { conflict, forbidden, invalid, refuse, refuseIf, type Refusal } from '../refusal.ts';
import { unique } from '../text.ts';
import { approve, completeFormLevel } from '../workflows/decisions.ts';
import { prependEvents, newEvent, levelRef, type CommandContext } from '../workflows/event.ts';
import { checkNotClosed, whyCannotAct, whyCannotDecide, representedApprover } from '../workflows/rights.ts';
import { formLevelBefore, levelById, type Level, type Workflow } from '../workflows/workflow.ts';
import { applyWorkflowResult, payloadRules, type CommandResult, type Request } from './request.ts';

const levelOfForm = (workflow: Workflow, kind: FormKind): Level | undefined =>
  workflow.approvalLevels.find(({ stepAction }) => stepAction === FORM_ACTIONS[kind]);

const noSuchStep = (kind: FormKind): Refusal =>
  conflict('NO_SUCH_STEP', `This request has no ${FORM_ACTIONS[kind]} level.`);

export function whyCannotSubmitForm(workflow: Workflow, kind: FormKind, actor: Actor): Refusal | null {
  const level = levelOfForm(workflow, kind);
  return level ? whyCannotAct(workflow, level, actor) : noSuchStep(kind);
}

export const LINES_FIELD: Record<FormKind, string> = { PROPOSAL: 'costBreakup', COMPLETION: 'expenses' };

export interface Submission {
  kind: FormKind;
  lines: LineInput[];
  comments?: string | null;
}

export function submitForm(
  before: Request,
  { kind, lines: inputs, comments = null }: Submission,
  context: CommandContext,
): CommandResult {
  const { workflow } = before;
  const lines = newLines(inputs, LINES_FIELD[kind], context.newId);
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
  const request = { ...before, forms };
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

/** Approves a level. Any line decisions apply to the form of the nearest earlier form level. */
export function approveLevel(
  before: Request,
  { levelId, comments = null, items = [] }: Approval,
  context: CommandContext,
): CommandResult {
  const { workflow, forms, claim } = before;
  const { actor } = context;
  const level = levelById(workflow, levelId);
  if (items.length === 0)
    return applyWorkflowResult(before, approve(workflow, level, comments, context, payloadRules(before)));

  refuseIf(whyCannotDecide(workflow, level, actor));
  if (claim && isDealer(actor)) refuse(forbidden('STAFF_ONLY', "Only staff may decide a claim's lines."));
  const formLevel = formLevelBefore(workflow, level);
  const kind = formLevel && formKindOf(formLevel);
  const reviewed = kind && forms[kind];
  if (!reviewed) refuse(invalid('items', 'cannot be given: this level reviews no form'));

  const { form, changes } = decideLines(reviewed, items);
  // The initiator picks who is added, so an added level must not be able to undo what the lead has decided.
  const isRaised = (line: Line, position: number): boolean =>
    countedPaise(line) > countedPaise(reviewed.lines[position] ?? line);
  if (level.origin === 'ADDED' && form.lines.some(isRaised))
    refuse(forbidden('CANNOT_RAISE', 'An added approver can cut or decline a line, but not restore one.'));
  const request = { ...before, forms: { ...forms, [kind]: form } };
  const approver = representedApprover(level, actor);
  const onBehalfOf = approver && approver.userId !== actor.userId ? approver : null;
  const entry = newEvent('LINES_DECIDED', actor, {
    onBehalfOf,
    level: levelRef(workflow, level),
    details: { kind, lines: changes },
  });
  return applyWorkflowResult(
    request,
    prependEvents(
      changes.length > 0 ? [entry] : [],
      approve(workflow, level, comments, context, payloadRules(request)),
    ),
  );
}

export interface Attachment {
  attachmentId: string;
  requestId: string;
  fileName: string;
  contentType: string;
  sizeBytes: number;
  sha256: string;
  uploadedBy: Person;
  uploadedAt: Date;
}

export function attach(
  request: Request,
  { attachmentId, fileName, sha256 }: Pick<Attachment, 'attachmentId' | 'fileName' | 'sha256'>,
  context: CommandContext,
): CommandResult {
  refuseIf(checkNotClosed(request.workflow));
  return {
    request: request.claim ? { ...request, fileHashes: unique([...request.fileHashes, sha256]) } : request,
    events: [newEvent('ATTACHMENT_ADDED', context.actor, { details: { attachmentId, fileName } })],
  };
}
