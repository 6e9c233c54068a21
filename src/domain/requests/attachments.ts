import type { Actor } from '../access/actor.ts';
import { settlementStateOf, UNPAID_STATES, type Claim } from '../claims/claim.ts';
import { filesOf, lineFilesOf, withFiles, type Form, type Line } from '../forms/form.ts';
import { unique } from '../lists.ts';
import { isStaff, type Person } from '../people/user.ts';
import { conflict, forbidden, refuse, refuseIf, type Refusal } from '../refusal.ts';
import { isInRun } from '../settlement/documents.ts';
import { checkMayInvoice } from '../settlement/rights.ts';
import { newEvent, type CommandContext } from '../workflows/event.ts';
import { checkNotClosed } from '../workflows/rights.ts';
import { isDealerLevel } from '../workflows/separation.ts';
import { currentLevelOf, isFormLevel, type Workflow } from '../workflows/workflow.ts';
import type { CommandResult, Request } from './request.ts';

export interface Attachment {
  attachmentId: string;
  requestId: string;
  fileName: string;
  contentType: string;
  sizeBytes: number;
  sha256: string;
  /** No dealer can list or read such a file. */
  staffOnly?: boolean;
  uploadedBy: Person;
  uploadedAt: Date;
}

/** A claim can be closed before it is paid, and must then still take the file of its invoice. */
export function whyCannotAttach(workflow: Workflow, actor: Actor, claim: Claim | null): Refusal | null {
  const awaitsPayment = claim !== null && UNPAID_STATES.includes(settlementStateOf(claim));
  return awaitsPayment && !checkMayInvoice(claim, actor) ? null : checkNotClosed(workflow);
}

export function attach(
  request: Request,
  {
    attachmentId,
    fileName,
    sha256,
    staffOnly = false,
  }: Pick<Attachment, 'attachmentId' | 'fileName' | 'sha256' | 'staffOnly'>,
  { actor }: CommandContext,
): CommandResult {
  if (staffOnly && !isStaff(actor))
    refuse(forbidden('STAFF_ONLY', 'Only staff may attach staff-only files.'));
  refuseIf(whyCannotAttach(request.workflow, actor, request.claim));
  // A staff-only file is not the dealer's evidence, and a flag about it would tell the dealer that it exists.
  const isEvidence = request.claim !== null && !staffOnly;
  return {
    request: isEvidence ? { ...request, fileHashes: unique([...request.fileHashes, sha256]) } : request,
    events: [newEvent('ATTACHMENT_ADDED', actor, { details: { attachmentId, fileName }, staffOnly })],
  };
}

/** A reviewer who has decided since a file was attached may have relied on it. A send-back clears the votes. */
function isReviewed(workflow: Workflow, { uploadedAt }: Attachment): boolean {
  const reviews = workflow.approvalLevels.filter(
    (level) => !isFormLevel(level) && !isDealerLevel(workflow, level),
  );
  const times = [
    ...reviews.flatMap(({ votes }) => votes.map(({ at }) => at)),
    workflow.status === 'APPROVED' && workflow.decidedAt,
  ];
  return times.some((at) => at && at >= uploadedAt);
}

export const onlyReceiptOf = (line: Line): Refusal =>
  conflict(
    'FILE_IN_USE',
    `It is the only receipt of "${line.description}", and the programme needs one. Put the right receipt on that line first.`,
  );

function checkNotNeeded({ workflow, claim, forms }: Request, attachmentId: string): Refusal | null {
  if (!claim) return null;
  if (isInRun(claim) || settlementStateOf(claim) === 'SETTLED')
    return conflict('FILE_IN_USE', 'The claim is paid or being paid, so its files stay.');
  if (claim.invoice?.attachmentId === attachmentId)
    return conflict('FILE_IN_USE', "It is the invoice's file. Void the invoice first.");
  const isBeingCorrected = currentLevelOf(workflow)?.stepAction === 'EXPENSE_CAPTURE';
  const line = forms.COMPLETION?.lines.find((each) => filesOf(each).join() === attachmentId);
  return line && claim.programme?.needsReceipts && !isBeingCorrected ? onlyReceiptOf(line) : null;
}

export function whyCannotTakeBack(request: Request, attachment: Attachment, actor: Actor): Refusal | null {
  if (attachment.uploadedBy.userId !== actor.userId)
    return forbidden(
      'NOT_YOUR_FILE',
      `Only ${attachment.uploadedBy.displayName}, who attached it, may take this file back.`,
    );
  if (isReviewed(request.workflow, attachment))
    return conflict('FILE_REVIEWED', 'A reviewer has decided since this file was attached, so it stays.');
  return (
    whyCannotAttach(request.workflow, actor, request.claim) ??
    checkNotNeeded(request, attachment.attachmentId)
  );
}

const withoutFile = (line: Line, removedId: string): Line =>
  withFiles(
    line,
    lineFilesOf(line).filter(({ attachmentId }) => attachmentId !== removedId),
  );

/** Takes a file off its request and off any line. The trail keeps its name and checksum. `all` are the request's files. */
export function takeBack(
  request: Request,
  attachment: Attachment,
  all: Attachment[],
  { actor }: CommandContext,
): CommandResult {
  refuseIf(whyCannotTakeBack(request, attachment, actor));
  const { attachmentId, fileName, sha256, staffOnly = false } = attachment;
  const isLeft = all.some(
    (other) => other.sha256 === sha256 && other.attachmentId !== attachmentId && !other.staffOnly,
  );
  const cleared = (form: Form | null): Form | null =>
    form && { ...form, lines: form.lines.map((line) => withoutFile(line, attachmentId)) };
  const { forms, fileHashes } = request;
  return {
    request: {
      ...request,
      forms: { ...forms, PROPOSAL: cleared(forms.PROPOSAL), COMPLETION: cleared(forms.COMPLETION) },
      fileHashes: fileHashes.filter((hash) => hash !== sha256 || isLeft),
    },
    events: [
      newEvent('ATTACHMENT_REMOVED', actor, { details: { attachmentId, fileName, sha256 }, staffOnly }),
    ],
  };
}
