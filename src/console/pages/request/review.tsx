import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { useFormContext, useWatch } from 'react-hook-form';
import { read } from '../../api/client.ts';
import type { Level, Task } from '../../api/types.ts';
import { rupees, sumOf } from '../../format.ts';
import { Field, useTyped } from '../../forms/fields.tsx';
import { fieldError, Form, type Submission, type Values } from '../../forms/form.tsx';
import { useKeys } from '../../hooks/keys.ts';
import { go } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { Card } from '../../parts/layout.tsx';
import { amountIn } from '../../typed.ts';
import { Costs } from './costs.tsx';
import { isFormLevel, linesOf, type Line, type OpenRequest } from './open-request.ts';

interface Props {
  request: OpenRequest;
  level: Level;
}

/** What is typed for a line. An empty amount leaves the line as it is, and 0 declines it. */
type Decision = Partial<Record<'approvedAmount' | 'notes', string>>;

const approvedOf = (line: Line, { approvedAmount = '' }: Decision = {}): number | null =>
  approvedAmount.trim() === '' ? line.counted : amountIn(approvedAmount);

/** The form that a level reviews, and to which it can send the request back. */
const formLevelOf = ({ request, level }: Props): Level | undefined =>
  request.workflow.approvalLevels.slice(0, level.levelNumber).findLast(isFormLevel);

function LineDecision({ line, position }: { line: Line; position: number }): VNode {
  const { setValue } = useFormContext<Values>();
  const path = `items.${position}`;
  const typed = useTyped(`${path}.approvedAmount`);
  const isDeclined = amountIn(typed) === 0 && line.amount > 0;
  const [hasNote, setHasNote] = useState(useTyped(`${path}.notes`) !== '');
  return (
    <div role="group" aria-label={line.description}>
      <Field name={`${path}.approvedAmount`} label="Amount to approve" kind="amount" isBare />
      <div class="buttons">
        <button
          type="button"
          class="quiet"
          onClick={() => setValue<string>(`${path}.approvedAmount`, String(isDeclined ? line.amount : 0))}
        >
          {isDeclined ? 'Restore' : 'Decline'}
        </button>
        {!hasNote && (
          <button type="button" class="quiet" onClick={() => setHasNote(true)}>
            Note
          </button>
        )}
      </div>
      {hasNote && <Field name={`${path}.notes`} label="Note" isBare />}
    </div>
  );
}

function Verdict({ lines, ...props }: Props & { lines: Line[] }): VNode {
  const { claim, completion, proposalDetails } = props.request;
  const decisions = (useWatch<Values>({ name: 'items' }) ?? []) as Decision[];
  const amounts = lines.map((line, position) => approvedOf(line, decisions[position]));
  const form = formLevelOf(props) && (completion ?? proposalDetails);
  const total = lines.length > 0 ? sumOf(amounts.map((amount) => amount ?? 0)) : form?.countedAmount;
  const isApprovable = lines.every(({ amount }, position) => (amounts[position] ?? Infinity) <= amount);
  const next = useRef<HTMLButtonElement>(null);
  const [isRejecting, setRejecting] = useState(false);
  useKeys({
    '$mod+Enter': () => {
      // If the focus is in another form, such as the message box, the shortcut must not approve the request.
      const typedIn = document.activeElement?.closest('form');
      if (!typedIn || typedIn === next.current?.form) next.current?.click();
    },
  });
  const { name, available, availableAfter } = claim?.budget ?? {};
  return (
    <>
      {available !== undefined && availableAfter !== undefined && (
        <p class={availableAfter < 0 ? 'notice warn' : 'muted'}>
          {name} has {rupees(available)} left
          {availableAfter !== available &&
            `, and ${rupees(availableAfter)} after this claim as it was sent to you`}
          .
        </p>
      )}
      <Field name="reason" label="Comment" kind="long" hint="Needed to send it back or to reject it" />
      <div class="buttons verdict">
        <button class="primary" value="approve">
          Approve{total !== undefined && isApprovable && ` ${rupees(total)}`}
        </button>
        <button ref={next} value="next" aria-keyshortcuts="Control+Enter Meta+Enter">
          Approve and next <kbd>Ctrl ↵</kbd>
        </button>
        {formLevelOf(props) && <button value="back">Send back</button>}
        <button
          type="button"
          class="quiet apart"
          aria-expanded={isRejecting}
          onClick={() => setRejecting(!isRejecting)}
        >
          Reject…
        </button>
      </div>
      {isRejecting && (
        <p class="notice bad">
          Rejecting ends the request, and cannot be undone.{' '}
          <button class="danger" value="reject">
            Reject for good
          </button>
        </p>
      )}
    </>
  );
}

async function goToNextReview(requestId: string): Promise<void> {
  const tasks = await read<Task[]>('/tasks?kind=REVIEW&limit=2').then(
    ({ data }) => data,
    () => [],
  );
  const next = tasks.find((task) => task.requestId !== requestId);
  go(next ? `/requests/${next.requestId ?? ''}` : '/');
}

export function Review(props: Props): VNode {
  const { request, level } = props;
  const { path, etag, workflow, claim } = request;
  const formLevel = formLevelOf(props);
  const { isDealer, userId } = useMe();
  const mayDecideLines = formLevel && !(isDealer && claim);
  const isCover = level.approvers.every((approver) => approver.userId !== userId);
  const coveredFor = isCover
    ? `, for ${level.approvers.map(({ displayName }) => displayName).join(' or ')}`
    : '';
  const lines = mayDecideLines
    ? linesOf(formLevel.stepAction === 'DEALER_PROPOSAL' ? request.proposalDetails : request.completion)
    : [];
  // This is the form's key and the name of its draft. It changes with the level and its amounts, so that a cut
  // which was typed for an earlier submission is dropped.
  const basis = [level.levelId, level.startedAt, ...lines.map(({ counted }) => counted)].join(' ');

  async function submit({ values, intent, send }: Submission): Promise<string> {
    const { reason = '', items: decisions = [] } = values() as { reason?: string; items?: Decision[] };
    const isApproval = intent === 'approve' || intent === 'next';
    if (!isApproval && reason.trim() === '')
      throw fieldError('reason', 'say why, so that they know what to do');
    const items = lines.map((line, position) => {
      const approvedAmount = approvedOf(line, decisions[position]);
      const isSettled =
        approvedAmount !== line.counted || (isApproval && level.stepAction === 'PROPOSAL_EVALUATION');
      const verdict =
        approvedAmount === 0 && line.amount > 0
          ? { isApproved: false }
          : { isApproved: true, approvedAmount };
      return {
        itemId: line.itemId,
        ...(isSettled && verdict),
        notes: decisions[position]?.notes?.trim() || undefined,
      };
    });
    const body = {
      ...(items.length > 0 && { items }),
      ...(isApproval ? { comments: reason } : { reason, final: intent === 'reject' }),
    };
    await send({ path: `${path}/levels/${level.levelId}/${isApproval ? 'approve' : 'reject'}`, etag, body });
    if (intent === 'next') await goToNextReview(workflow.requestId);
    return `${isApproval ? 'Approved' : intent === 'back' ? 'Sent back' : 'Rejected'} ${workflow.requestNumber}`;
  }

  const decide = (line: Line): VNode | null => {
    const position = lines.findIndex(({ itemId }) => itemId === line.itemId);
    return position < 0 ? null : <LineDecision line={line} position={position} />;
  };
  return (
    <Card title={`Your decision: ${level.levelName}${coveredFor}`}>
      <Form
        key={basis}
        draft={basis}
        initial={{ items: lines.map(({ counted }) => ({ approvedAmount: counted.toLocaleString('en-IN') })) }}
        submit={submit}
      >
        {(request.proposalDetails ?? request.completion) && (
          <Costs request={request} decide={lines.length > 0 ? decide : undefined} />
        )}
        <Verdict {...props} lines={lines} />
      </Form>
    </Card>
  );
}
