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
import { conflict, forbidden, invalid, refuse, refuseIf, type Objection } from '../refusal.ts';
import { unique } from '../text.ts';
import { approve, completeAnchor } from '../workflow/decisions.ts';
import { after, event, levelRef, type Turn } from '../workflow/event.ts';
import { objectIfClosed, objectToActing, objectToDeciding, seatOf } from '../workflow/rights.ts';
import { anchorBefore, levelById, type Level, type Workflow } from '../workflow/workflow.ts';
import { applying, payloadRules, type Decision, type Request } from './request.ts';

const levelOfForm = (workflow: Workflow, kind: FormKind): Level | undefined =>
  workflow.approvalLevels.find(({ stepAction }) => stepAction === FORM_ACTIONS[kind]);

const noSuchStep = (kind: FormKind): Objection =>
  conflict('NO_SUCH_STEP', `This request has no ${FORM_ACTIONS[kind]} level.`);

export function objectToSubmitting(workflow: Workflow, kind: FormKind, actor: Actor): Objection | null {
  const level = levelOfForm(workflow, kind);
  return level ? objectToActing(workflow, level, actor) : noSuchStep(kind);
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
  turn: Turn,
): Decision {
  const { workflow } = before;
  const lines = newLines(inputs, LINES_FIELD[kind], turn.newId);
  const level = levelOfForm(workflow, kind) ?? refuse(noSuchStep(kind));
  refuseIf(objectToActing(workflow, level, turn.actor));

  const form = {
    formId: turn.newId(),
    lines,
    comments,
    submittedAt: turn.now,
    submittedBy: personOf(turn.actor),
  };
  const { forms, revision } = withSubmission(before.forms, kind, form);
  const request = { ...before, forms };
  const details = {
    totalAmountPaise: askedTotal(form),
    lines: lines.length,
    revisionNumber: revision?.revisionNumber ?? null,
  };
  const say = { type: `${kind}_SUBMITTED` as const, remarks: comments, details };
  return {
    ...applying(request, completeAnchor(workflow, level, say, turn, payloadRules(request))),
    revision,
  };
}

export interface Approval {
  levelId: string;
  comments?: string | null;
  items?: LineDecision[];
}

/** Line decisions apply to the form that the level reviews: that of the nearest earlier anchor. */
export function approveLevel(
  before: Request,
  { levelId, comments = null, items = [] }: Approval,
  turn: Turn,
): Decision {
  const { workflow, forms, claim } = before;
  const { actor } = turn;
  const level = levelById(workflow, levelId);
  if (items.length === 0)
    return applying(before, approve(workflow, level, comments, turn, payloadRules(before)));

  refuseIf(objectToDeciding(workflow, level, actor));
  if (claim && isDealer(actor)) refuse(forbidden('STAFF_ONLY', "Only staff may decide a claim's lines."));
  const anchor = anchorBefore(workflow, level);
  const kind = anchor && formKindOf(anchor);
  const reviewed = kind && forms[kind];
  if (!reviewed) refuse(invalid('items', 'cannot be given: this level reviews no form'));

  const { form, audit } = decideLines(reviewed, items);
  // The initiator picks who is added, so an added level must not be able to undo what the lead has decided.
  const isRaised = (line: Line, position: number): boolean =>
    countedPaise(line) > countedPaise(reviewed.lines[position] ?? line);
  if (level.origin === 'ADDED' && form.lines.some(isRaised))
    refuse(forbidden('CANNOT_RAISE', 'An added approver can cut or decline a line, but not restore one.'));
  const request = { ...before, forms: { ...forms, [kind]: form } };
  const seat = seatOf(level, actor);
  const onBehalfOf = seat && seat.userId !== actor.userId ? seat : null;
  const entry = event('LINES_DECIDED', actor, {
    onBehalfOf,
    level: levelRef(workflow, level),
    details: { kind, lines: audit },
  });
  return applying(
    request,
    after(audit.length > 0 ? [entry] : [], approve(workflow, level, comments, turn, payloadRules(request))),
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
  turn: Turn,
): Decision {
  refuseIf(objectIfClosed(request.workflow));
  return {
    request: request.claim ? { ...request, fileHashes: unique([...request.fileHashes, sha256]) } : request,
    events: [event('ATTACHMENT_ADDED', turn.actor, { details: { attachmentId, fileName } })],
  };
}
