import { invalidFields, refuse, type Refusal } from '../../domain/refusal.ts';
import {
  approveLevel,
  LINES_FIELD,
  rejectLevel,
  skipLevel,
  submitForm,
  type Approval,
  type LevelRejection,
  type Submission,
} from '../../domain/requests/commands.ts';
import { subCall, type Call } from '../context.ts';
import { refusalOf } from '../health.ts';
import { NOT_A_SHARED_FILE, sharedFileHashes } from '../requests/attachments.ts';
import { runCommand } from '../requests/command.ts';
import type { RequestRef, RequestView } from '../requests/view.ts';

export interface LevelRef extends RequestRef {
  levelId: string;
}

export const approve = (call: Call, input: RequestRef & Approval): Promise<RequestView> =>
  runCommand(call, input, (request, context) => approveLevel(request, input, context));

export const reject = (call: Call, input: RequestRef & LevelRejection): Promise<RequestView> =>
  runCommand(call, input, (request, context) => rejectLevel(request, input, context));

export const skip = (call: Call, input: LevelRef & { reason: string }): Promise<RequestView> =>
  runCommand(call, input, (request, context) => skipLevel(request, input.levelId, input.reason, context));

async function withReceipts(call: Call, requestId: string, submission: Submission): Promise<Submission> {
  const ids = submission.lines.flatMap(({ attachmentId }) => attachmentId ?? []);
  if (ids.length === 0) return submission;
  const hashes = await sharedFileHashes(call, requestId, ids);
  const errors = submission.lines.flatMap(({ attachmentId }, position) =>
    attachmentId && !hashes.has(attachmentId)
      ? [
          {
            path: `${LINES_FIELD[submission.kind]}.${position}.attachmentId`,
            message: NOT_A_SHARED_FILE,
          },
        ]
      : [],
  );
  if (errors.length > 0) refuse(invalidFields(errors));
  return {
    ...submission,
    lines: submission.lines.map((line) => ({
      ...line,
      attachmentSha256: hashes.get(line.attachmentId ?? ''),
    })),
  };
}

export const submit = (call: Call, ref: RequestRef, submission: Submission): Promise<RequestView> =>
  runCommand(call, ref, async (request, context) =>
    submitForm(request, await withReceipts(call, request.workflow.requestId, submission), context),
  );

export type ItemResult<Item> = Item &
  ({ view: RequestView; refusal: null } | { view: null; refusal: Refusal });

/** Runs each item as a command of its own, so the refusal of one undoes no other. */
export function runEach<Item extends object>(
  items: Item[],
  command: (item: Item) => Promise<RequestView>,
): Promise<ItemResult<Item>[]> {
  return Promise.all(
    items.map(async (item) => {
      try {
        return { ...item, view: await command(item), refusal: null };
      } catch (error) {
        const refusal = refusalOf(error);
        // An outage must not become an item's result, or every retry under the idempotency key would get it
        // too.
        if (!refusal || refusal.kind === 'UNAVAILABLE') throw error;
        return { ...item, view: null, refusal };
      }
    }),
  );
}

export type BulkApproval = LevelRef & Pick<Approval, 'comments'> & { editions?: number[] };

export const approveMany = (call: Call, approvals: BulkApproval[]): Promise<ItemResult<BulkApproval>[]> =>
  runEach(approvals, (approval) => approve({ ...subCall(call), editions: approval.editions }, approval));
