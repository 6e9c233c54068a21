import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Level } from '../../api/types.ts';
import { numberIn, rupees } from '../../format.ts';
import { useForm } from '../../hooks/form.ts';
import { useMe } from '../../hooks/me.ts';
import { Field, Form } from '../../parts/form.tsx';
import { Card } from '../../parts/layout.tsx';
import { isFormLevel, linesOf, type Line, type OpenRequest } from './open-request.ts';

interface Props {
  request: OpenRequest;
  level: Level;
}

/** The form that a level reviews, and to which its rejection returns. */
const formLevelOf = ({ request, level }: Props): Level | undefined =>
  request.workflow.approvalLevels.slice(0, level.levelNumber).findLast(isFormLevel);

const Checklist = ({ lines, isKept }: { lines: Line[]; isKept: (row: string) => boolean }): VNode => (
  <>
    {lines.map(({ itemId, description, amount }, index) => (
      <fieldset key={itemId}>
        <legend>
          {description}: {rupees(amount)}
        </legend>
        <div class="fields">
          <Field name={`items.${index}.isApproved`} label="Approve this line" kind="check" />
          {isKept(`items.${index}`) && (
            <Field name={`items.${index}.approvedAmount`} label="Approved amount (₹)" kind="amount" />
          )}
          <Field name={`items.${index}.notes`} label="Note" />
        </div>
      </fieldset>
    ))}
  </>
);

function Approval({ onReject, ...props }: Props & { onReject: () => void }): VNode {
  const { request, level } = props;
  const formLevel = formLevelOf(props);
  const { isDealer } = useMe();
  const reviewed = formLevel?.stepAction === 'DEALER_PROPOSAL' ? request.proposalDetails : request.completion;
  const lines = formLevel && !(isDealer && request.claim) ? linesOf(reviewed) : [];
  const decisions = lines.flatMap(
    ({ isApproved, approvedAmount, amount, reviewerNotes }, index): [string, string][] => [
      [`items.${index}.isApproved`, isApproved === false ? '' : 'true'],
      [`items.${index}.approvedAmount`, String(isApproved ? approvedAmount : amount)],
      [`items.${index}.notes`, reviewerNotes ?? ''],
    ],
  );
  const initial = {
    ...Object.fromEntries(decisions),
    basis: JSON.stringify(lines),
    decidesLines: level.stepAction === 'PROPOSAL_EVALUATION' ? 'true' : '',
  };
  const form = useForm(level.levelId, initial);
  // Comments stay, but a cut must not carry over to lines that have changed since it was typed.
  useLayoutEffect(() => {
    if (form.get('basis') !== initial.basis) form.replace({ ...initial, comments: form.get('comments') });
  }, [initial.basis]);
  const isKept = (row: string): boolean => form.get(`${row}.isApproved`) !== '';
  const decidesLines = form.get('decidesLines') !== '';
  const items = lines.map(({ itemId, reviewerNotes }, index) => {
    const row = `items.${index}`;
    return {
      itemId,
      isApproved: isKept(row),
      approvedAmount: isKept(row) ? numberIn(form.get(`${row}.approvedAmount`)) : undefined,
      // An empty field removes an earlier reviewer's note, and otherwise says nothing.
      notes: form.given(`${row}.notes`) ?? (reviewerNotes === null ? undefined : null),
    };
  });
  const submit = (): Promise<void> =>
    request.command(form, {
      path: `${request.path}/levels/${level.levelId}/approve`,
      body: { comments: form.given('comments'), items: decidesLines ? items : undefined },
    });

  return (
    <Form
      form={form}
      label="Approve"
      submit={submit}
      extra={
        <button type="button" onClick={onReject}>
          Reject…
        </button>
      }
    >
      {lines.length > 0 && level.stepAction !== 'PROPOSAL_EVALUATION' && (
        <Field name="decidesLines" label="Cut or decline single lines" kind="check" />
      )}
      {decidesLines && <Checklist lines={lines} isKept={isKept} />}
      <Field name="comments" label="Comments" kind="long" hint="Optional" />
    </Form>
  );
}

function Rejection({ onBack, ...props }: Props & { onBack: () => void }): VNode {
  const { request, level } = props;
  const formLevel = formLevelOf(props);
  const form = useForm(`${level.levelId} rejection`);
  const final = form.get('final') !== '';
  const submit = (): Promise<void> =>
    request.command(form, {
      path: `${request.path}/levels/${level.levelId}/reject`,
      body: { reason: form.get('reason'), final },
    });
  return (
    <Form
      form={form}
      label="Reject"
      isDanger
      submit={submit}
      extra={
        <button type="button" onClick={onBack}>
          Back
        </button>
      }
    >
      <Field
        name="reason"
        label="Reason"
        kind="long"
        hint={
          formLevel && !final ? `The request goes back to ${formLevel.levelName}.` : 'This ends the request.'
        }
      />
      {formLevel && <Field name="final" label="End the request instead of sending it back" kind="check" />}
    </Form>
  );
}

export function Review(props: Props): VNode {
  const [isRejecting, setRejecting] = useState(false);
  return (
    <Card title={`Your decision: ${props.level.levelName}`}>
      {isRejecting ? (
        <Rejection {...props} onBack={() => setRejecting(false)} />
      ) : (
        <Approval {...props} onReject={() => setRejecting(true)} />
      )}
    </Card>
  );
}
