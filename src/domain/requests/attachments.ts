import { settlementStateOf, type Claim } from '../claims/claim.ts';
import { unique } from '../lists.ts';
import { isDealer, type Actor, type Person } from '../people/user.ts';
import { forbidden, refuse, refuseIf, type Refusal } from '../refusal.ts';
import { checkMayInvoice } from '../settlement/rights.ts';
import { newEvent, type CommandContext } from '../workflows/event.ts';
import { checkNotClosed } from '../workflows/rights.ts';
import type { Workflow } from '../workflows/workflow.ts';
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
  const awaitsPayment = claim !== null && settlementStateOf(claim).startsWith('AWAITING');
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
  if (staffOnly && isDealer(actor))
    refuse(forbidden('STAFF_ONLY', 'Only staff may attach staff-only files.'));
  refuseIf(whyCannotAttach(request.workflow, actor, request.claim));
  // A staff-only file is not the dealer's evidence, and a flag about it would tell the dealer that it exists.
  const isEvidence = request.claim !== null && !staffOnly;
  return {
    request: isEvidence ? { ...request, fileHashes: unique([...request.fileHashes, sha256]) } : request,
    events: [newEvent('ATTACHMENT_ADDED', actor, { details: { attachmentId, fileName }, staffOnly })],
  };
}
