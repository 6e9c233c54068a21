import { withEarlierFacts } from '../../domain/forms/brief-lines.ts';
import type { LineInput } from '../../domain/forms/form.ts';
import { LIMITS } from '../../domain/limits.ts';
import { unique } from '../../domain/lists.ts';
import { refuseIfInvalid } from '../../domain/refusal.ts';
import {
  approveLevel,
  linesFieldOf,
  rejectLevel,
  skipLevel,
  submitForm,
  type Approval,
  type LevelRejection,
  type Submission,
} from '../../domain/requests/commands.ts';
import type { CommandResult, Request } from '../../domain/requests/request.ts';
import type { CommandContext } from '../../domain/workflows/event.ts';
import { subCall, type Call } from '../context.ts';
import { assertMayReview } from '../people/own-business.ts';
import { NOT_A_SHARED_FILE, sharedFileHashes } from '../requests/attachments.ts';
import { runEach, type ItemResult } from '../requests/bulk.ts';
import { runCommand } from '../requests/command.ts';
import type { RequestRef, RequestView } from '../requests/view.ts';

export interface LevelRef extends RequestRef {
  levelId: string;
}

const review = <Input extends LevelRef>(
  call: Call,
  input: Input,
  decide: (request: Request, input: Input, context: CommandContext) => CommandResult,
): Promise<RequestView> =>
  runCommand(call, input, async (request, context) => {
    const result = decide(request, input, context);
    await assertMayReview(call, request, input.levelId);
    return result;
  });

export const approve = (call: Call, input: RequestRef & Approval): Promise<RequestView> =>
  review(call, input, approveLevel);

export const reject = (call: Call, input: RequestRef & LevelRejection): Promise<RequestView> =>
  review(call, input, rejectLevel);

export const skip = (call: Call, input: LevelRef & { reason: string }): Promise<RequestView> =>
  runCommand(call, input, (request, context) => skipLevel(request, input.levelId, input.reason, context));

async function withReceipts(call: Call, requestId: string, submission: Submission): Promise<Submission> {
  const idsOf = ({ attachmentId, attachmentIds = [] }: LineInput): string[] =>
    unique([...(attachmentId ? [attachmentId] : []), ...attachmentIds]);
  const hashes = await sharedFileHashes(call, requestId, unique(submission.lines.flatMap(idsOf)));
  const errors = submission.lines.flatMap((line, position) => {
    const unknown = idsOf(line).find((id) => !hashes.has(id));
    const path = `${linesFieldOf(submission)}.${position}.${unknown && unknown === line.attachmentId ? 'attachmentId' : 'attachmentIds'}`;
    if (unknown) return [{ path, message: NOT_A_SHARED_FILE }];
    return idsOf(line).length > LIMITS.filesPerLine
      ? [{ path, message: `must name at most ${LIMITS.filesPerLine} files` }]
      : [];
  });
  refuseIfInvalid(errors);
  const lines = submission.lines.map((line) => {
    const [first, ...more] = idsOf(line).map((attachmentId) => ({
      attachmentId,
      sha256: hashes.get(attachmentId) ?? '',
    }));
    return {
      ...line,
      attachmentId: first?.attachmentId,
      attachmentSha256: first?.sha256,
      moreFiles: more.length > 0 ? more : null,
    };
  });
  return { ...submission, lines };
}

export const submit = (call: Call, ref: RequestRef, submission: Submission): Promise<RequestView> =>
  runCommand(call, ref, async (request, context) => {
    const whole = {
      ...submission,
      lines: withEarlierFacts(submission.lines, request.forms[submission.kind]),
    };
    return submitForm(request, await withReceipts(call, request.workflow.requestId, whole), context);
  });

export type BulkApproval = LevelRef & Pick<Approval, 'comments'> & { editions?: number[] };

export const approveMany = (call: Call, approvals: BulkApproval[]): Promise<ItemResult<BulkApproval>[]> =>
  runEach(approvals, (approval) => approve({ ...subCall(call), editions: approval.editions }, approval));
