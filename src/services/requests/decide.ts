import { invalidFields, refuse, type Objection } from '../../domain/refusal.ts';
import {
  approveLevel,
  LINES_FIELD,
  submitForm,
  type Approval,
  type Submission,
} from '../../domain/request/commands.ts';
import { applying, payloadRules } from '../../domain/request/request.ts';
import * as decisions from '../../domain/workflow/decisions.ts';
import { levelById } from '../../domain/workflow/workflow.ts';
import { findAttachments } from '../../store/attachments.ts';
import { partOf, type Call } from '../context.ts';
import { objectionOf } from '../health.ts';
import { changeRequest, changeWorkflow } from './change.ts';
import type { RequestView, Target } from './view.ts';

export interface LevelTarget extends Target {
  levelId: string;
}

export const approve = (call: Call, input: Target & Approval): Promise<RequestView> =>
  changeRequest(call, input, (request, turn) => approveLevel(request, input, turn));

export const reject = (call: Call, input: LevelTarget & decisions.Rejection): Promise<RequestView> =>
  changeWorkflow(call, input, (workflow, turn) =>
    decisions.reject(workflow, levelById(workflow, input.levelId), input, turn),
  );

export const skip = (call: Call, input: LevelTarget & { reason: string }): Promise<RequestView> =>
  changeRequest(call, input, (request, turn) => {
    const { workflow } = request;
    return applying(
      request,
      decisions.skip(workflow, levelById(workflow, input.levelId), input.reason, turn, payloadRules(request)),
    );
  });

async function withReceipts({ db }: Call, requestId: string, submission: Submission): Promise<Submission> {
  const ids = submission.lines.flatMap(({ attachmentId }) => attachmentId ?? []);
  if (ids.length === 0) return submission;
  const own = (await findAttachments(db, ids)).filter((attachment) => attachment.requestId === requestId);
  const hashes = new Map(own.map(({ attachmentId, sha256 }) => [attachmentId, sha256]));
  const faults = submission.lines.flatMap(({ attachmentId }, position) =>
    attachmentId && !hashes.has(attachmentId)
      ? [
          {
            path: `${LINES_FIELD[submission.kind]}.${position}.attachmentId`,
            message: 'is not an attachment of this request',
          },
        ]
      : [],
  );
  if (faults.length > 0) refuse(invalidFields(faults));
  return {
    ...submission,
    lines: submission.lines.map((line) => ({
      ...line,
      attachmentSha256: hashes.get(line.attachmentId ?? ''),
    })),
  };
}

export const submit = (call: Call, target: Target, submission: Submission): Promise<RequestView> =>
  changeRequest(call, target, async (request, turn) =>
    submitForm(request, await withReceipts(call, request.workflow.requestId, submission), turn),
  );

export type Attempted<Item> = Item &
  ({ view: RequestView; objection: null } | { view: null; objection: Objection });

/** Each item is a command of its own: one's refusal undoes no other. */
export function attemptEach<Item extends object>(
  items: Item[],
  command: (item: Item) => Promise<RequestView>,
): Promise<Attempted<Item>[]> {
  return Promise.all(
    items.map(async (item) => {
      try {
        return { ...item, view: await command(item), objection: null };
      } catch (error) {
        const objection = objectionOf(error);
        // An outage is no result: kept for the idempotency key, it would be the answer to every retry.
        if (!objection || objection.kind === 'UNAVAILABLE') throw error;
        return { ...item, view: null, objection };
      }
    }),
  );
}

export type BulkApproval = LevelTarget & Pick<Approval, 'comments'> & { editions?: number[] };

export const approveMany = (call: Call, approvals: BulkApproval[]): Promise<Attempted<BulkApproval>[]> =>
  attemptEach(approvals, (approval) => approve({ ...partOf(call), editions: approval.editions }, approval));
