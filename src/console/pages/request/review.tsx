import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { useFormContext, useWatch } from 'react-hook-form';
import { amountIn } from '../../amounts.ts';
import { call } from '../../api/client.ts';
import { route, type BodyOf } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import type { Level, Revision } from '../../api/types.ts';
import { joined, rupees, sumOf } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, GroupProblem, ReasonField, useTyped } from '../../forms/fields.tsx';
import { fieldError, Form, Submit, type Submission } from '../../forms/form.tsx';
import type { Values } from '../../forms/merge.ts';
import { namesIn, rowOf } from '../../forms/names.ts';
import { useKeys } from '../../hooks/keys.ts';
import { go } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { screenChanged, useHasBeenRead } from '../../hooks/seen.ts';
import { draftOfTurn } from '../../hooks/stored.ts';
import { announce } from '../../parts/announcements.tsx';
import { Card } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';
import { Costs } from './costs.tsx';
import { raiseCautions, withEarlierCuts, type Reviewed, type ReviewedLine } from './earlier-cuts.ts';
import { isFormLevel, linesOf, useRevisions, type Line, type OpenRequest } from './open-request.ts';
import { describeCut } from './typed-lines.ts';

interface Props {
  request: OpenRequest;
  level: Level;
}

type Decided = Required<
  Pick<BodyOf<'POST /workflows/:requestId/levels/:levelId/reject'>, 'reason' | 'items'>
>;

const field = namesIn<Decided>();

/** An empty amount leaves the line as it is, and 0 declines it. */
const approvedOf = (line: Line, typed = ''): number | null =>
  typed.trim() === '' ? line.counted : amountIn(typed);

/** The form that a level reviews, and to which it can send the request back. */
const formLevelOf = ({ request, level }: Props): Level | undefined =>
  request.workflow.approvalLevels.slice(0, level.levelNumber).findLast(isFormLevel);

function LineDecision({ line, position }: { line: ReviewedLine; position: number }): VNode {
  const { setValue } = useFormContext<Values>();
  const row = rowOf(field('items'), position);
  const [amount, notes] = [namesIn(row)('approvedAmount'), namesIn(row)('notes')];
  const isDeclined = amountIn(useTyped(amount)) === 0 && line.amount > 0;
  const [hasNote, setHasNote] = useState(useTyped(notes) !== '');
  // Restoring goes back to what the level before approved. Only a line that came declined goes back to what was asked.
  const toggle = (): void => setValue<string>(amount, String(isDeclined ? line.counted || line.amount : 0));
  const faultOf = (typed: string): string | false =>
    (amountIn(typed) ?? 0) > line.amount && `This is above the ${rupees(line.amount)} that was asked`;
  return (
    <div role="group" aria-label={line.description}>
      <Field name={amount} label="Amount to approve" kind="amount" isBare faultOf={faultOf} />
      <GroupProblem name={row} label={line.description} />
      {line.earlier && (
        <small class="fault">
          {joined(`${describeCut(line.earlier) || ''} before`, line.earlier.reviewerNotes)}
        </small>
      )}
      <div class="buttons">
        <button type="button" class="quiet" onClick={toggle}>
          {isDeclined ? 'Restore' : 'Decline'}
        </button>
        {!hasNote && (
          <button type="button" class="quiet" onClick={() => setHasNote(true)}>
            Note
          </button>
        )}
      </div>
      {hasNote && <Field name={notes} label="Note" isBare />}
    </div>
  );
}

const UnmatchedCuts = ({ unmatched, lastAllowed }: Reviewed): VNode | null =>
  unmatched.length === 0 ? null : (
    <div class="notice warn">
      These were cut before, and no line has their name now. The total was last cut to{' '}
      {rupees(lastAllowed ?? 0)}.
      <ul>
        {unmatched.map((line) => (
          <li key={line.itemId}>
            {joined(
              `${line.description}, ${rupees(line.amount)}: ${describeCut(line) || ''}`,
              line.reviewerNotes,
            )}
          </li>
        ))}
      </ul>
    </div>
  );

const Reject = ({ request: { requestId, etag, workflow }, level: { levelId } }: Props): VNode => (
  <CommandButton
    opener="Reject…"
    title={`Reject ${workflow.requestNumber}`}
    look="quiet"
    label="Reject for good"
    isDanger
    to={route('POST /workflows/:requestId/levels/:levelId/reject', { requestId, levelId })}
    etag={etag}
    initial={{ reason: useTyped(field('reason')) }}
    fixed={{ final: true }}
    done={`Rejected ${workflow.requestNumber}`}
  >
    {(own) => (
      <>
        <p>Rejecting ends it, and cannot be undone.</p>
        <ReasonField field={own} />
      </>
    )}
  </CommandButton>
);

function Verdict({ lines, ...props }: Props & { lines: Line[] }): VNode {
  const { claim, completion, proposalDetails } = props.request;
  const typed = (useWatch<Values>({ name: field('items') }) ?? []) as { approvedAmount?: string }[];
  const amounts = lines.map((line, position) => approvedOf(line, typed[position]?.approvedAmount));
  const form = formLevelOf(props) && (completion ?? proposalDetails);
  const total = lines.length > 0 ? sumOf(amounts.map((amount) => amount ?? 0)) : form?.countedAmount;
  const isApprovable = lines.every(({ amount }, position) => (amounts[position] ?? Infinity) <= amount);
  const buttons = useRef<HTMLDivElement>(null);
  const hasBeenRead = useHasBeenRead();
  useEffect(screenChanged, []);
  useKeys({
    '$mod+Enter': () => {
      const next = buttons.current?.querySelector<HTMLButtonElement>('[value=next]');
      // If the focus is in another form, such as the message box, the shortcut must not approve the request.
      if ((document.activeElement?.closest('form') ?? next?.form) !== next?.form) return;
      if (hasBeenRead()) next?.click();
      else
        announce('This one has only just opened, so it was not approved. Read it, and press the keys again.');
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
      <Field
        name={field('reason')}
        label="Comment"
        kind="long"
        hint={formLevelOf(props) ? 'Needed to send it back' : 'Optional'}
      />
      <div ref={buttons} class="buttons verdict">
        <Submit look="primary" intent="approve">
          Approve{total !== undefined && isApprovable && ` ${rupees(total)}`}
        </Submit>
        <Submit intent="next">
          Approve and next <kbd>Ctrl ↵</kbd>
        </Submit>
        {formLevelOf(props) && <Submit intent="back">Send back</Submit>}
        <span class="apart">
          <Reject {...props} />
        </span>
      </div>
    </>
  );
}

async function goToNextReview(requestId: string): Promise<void> {
  // If the tasks cannot be read, Home says so.
  const tasks = await call(route('GET /tasks', { kind: 'REVIEW', limit: 2 })).then(
    ({ data }) => data,
    () => [],
  );
  const next = tasks.find((task) => task.requestId !== requestId);
  go(next ? `/requests/${next.requestId ?? ''}` : '/');
}

function Decision({ revisions, ...props }: Props & { revisions: Revision[] }): VNode {
  const { request, level } = props;
  const { requestId, etag, workflow, claim, proposalDetails, completion } = request;
  const formLevel = formLevelOf(props);
  const isProposal = formLevel?.stepAction === 'DEALER_PROPOSAL';
  const mayDecideLines = (useMe().isStaff || !claim) && formLevel;
  const reviewed = mayDecideLines
    ? withEarlierCuts(
        linesOf(isProposal ? proposalDetails : completion),
        revisions
          .filter(({ kind }) => (kind === 'PROPOSAL') === isProposal)
          .map(({ snapshot }) => linesOf(snapshot)),
      )
    : withEarlierCuts([], []);
  const { lines } = reviewed;
  // This is the form's key and the name of its draft. It changes with the level and its amounts, so that a cut
  // which was typed for an earlier submission is dropped.
  const basis = [draftOfTurn(level.levelId, level.startedAt), ...lines.map(({ counted }) => counted)].join(
    ' ',
  );

  async function submit({ body, intent, confirm }: Submission<Partial<Decided>>): Promise<string> {
    const { reason, items: typed = [] } = body;
    const isApproval = intent !== 'back';
    const approved = lines.map((line, position) => typed[position]?.approvedAmount ?? line.counted);
    const items = lines.map(({ itemId, counted, amount }, position): Decided['items'][number] => {
      const approvedAmount = approved[position];
      const isSettled =
        approvedAmount !== counted || (isApproval && level.stepAction === 'PROPOSAL_EVALUATION');
      const verdict =
        approvedAmount === 0 && amount > 0 ? { isApproved: false } : { isApproved: true, approvedAmount };
      return { itemId, ...(isSettled && verdict), notes: typed[position]?.notes };
    });
    const ids = { requestId, levelId: level.levelId };
    if (isApproval) {
      confirm(raiseCautions(reviewed, approved));
      await send({
        to: route('POST /workflows/:requestId/levels/:levelId/approve', ids),
        etag,
        body: { items, comments: reason },
      });
    } else {
      if (!reason) throw fieldError(field('reason'), 'Say why, so that they know what to do');
      await send({
        to: route('POST /workflows/:requestId/levels/:levelId/reject', ids),
        etag,
        body: { items, reason },
      });
    }
    if (intent === 'next') await goToNextReview(requestId);
    return `${isApproval ? 'Approved' : 'Sent back'} ${workflow.requestNumber}`;
  }

  const decide = ({ itemId }: Line): VNode | null => {
    const position = lines.findIndex((line) => line.itemId === itemId);
    return lines[position] ? <LineDecision line={lines[position]} position={position} /> : null;
  };
  return (
    <Form
      key={basis}
      draft={basis}
      initial={{ items: lines.map(({ counted }) => ({ approvedAmount: counted.toLocaleString('en-IN') })) }}
      submit={submit}
    >
      {(proposalDetails ?? completion) && (
        <Costs request={request} decide={lines.length > 0 ? decide : undefined} />
      )}
      <UnmatchedCuts {...reviewed} />
      <Verdict {...props} lines={lines} />
    </Form>
  );
}

export function Review(props: Props): VNode {
  const { approvers, levelName } = props.level;
  const { userId } = useMe();
  const isCover = approvers.every((approver) => approver.userId !== userId);
  const coveredFor = isCover ? `, for ${approvers.map(({ displayName }) => displayName).join(' or ')}` : '';
  return (
    <Card title={`Your decision: ${levelName}${coveredFor}`}>
      <Loaded from={useRevisions(props.request)}>
        {(revisions) => <Decision {...props} revisions={revisions} />}
      </Loaded>
    </Card>
  );
}
