import type { VNode } from 'preact';
import { useFormContext } from 'react-hook-form';
import { send } from '../../api/client.ts';
import type { Action } from '../../api/types.ts';
import { CommandButton, type CommandFormProps } from '../../forms/command-form.tsx';
import { Field, PriorityField, ReasonField, useTyped, type Options } from '../../forms/fields.tsx';
import { Form, type Submission, type Values } from '../../forms/form.tsx';
import { PersonField } from '../../forms/pickers.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Card } from '../../parts/layout.tsx';
import { Act } from '../../parts/states.tsx';
import { isFormLevel, type OpenRequest } from './open-request.ts';

type Spec = Omit<CommandFormProps<unknown>, 'etag'> & { opener: string };

function ClosingRemarks({ request }: { request: OpenRequest }): VNode {
  const { setValue } = useFormContext<Values>();
  const draft = async (): Promise<void> =>
    setValue(
      'closingRemarks',
      (await send<{ closingRemarks: string }>({ path: `${request.path}/conclusion/draft` })).data
        .closingRemarks,
    );
  return (
    <>
      <Field name="closingRemarks" label="Closing remarks" kind="long" hint="Optional" />
      {!useTyped('closingRemarks') && (
        <p>
          <Act work={draft}>Draft them for me</Act>
        </p>
      )}
    </>
  );
}

function specsOf(request: OpenRequest): Partial<Record<Action, Spec>> {
  const {
    path,
    claimPath,
    level,
    workflow: { title, description, priority, approvalLevels },
  } = request;
  const open = approvalLevels.filter(
    (each) => each.status === 'WAITING' || (each.status === 'PENDING' && !isFormLevel(each)),
  );
  const places: Options = [
    ...open.map(({ levelNumber, levelName }): [string, string] => [
      String(levelNumber),
      `Before ${levelName}`,
    ]),
    [String(approvalLevels.length + 1), 'At the end'],
  ];
  const children = <ReasonField />;
  return {
    submit: { opener: 'Submit the draft', path: `${path}/submit`, done: 'The request is submitted' },
    edit: {
      opener: 'Edit the draft',
      label: 'Save',
      method: 'PATCH',
      path,
      initial: { title, description, priority },
      done: 'The draft is saved',
      children: (
        <>
          <Field name="title" label="Title" />
          <Field name="description" label="Description" kind="long" isClearable />
          <PriorityField />
        </>
      ),
    },
    addApprover: {
      opener: 'Add an approver',
      path: `${path}/approvers/at-level`,
      initial: { level: String((level?.levelNumber ?? 0) + 1) },
      done: 'The approver is added',
      children: (
        <>
          <PersonField name="email" label="Approver" />
          <Field name="level" label="Where" kind="number" options={places} />
          <Field name="levelName" label="Name of the level" hint="Optional" />
          <Field name="tatHours" label="Hours allowed" kind="number" hint="Optional" />
        </>
      ),
    },
    skip: {
      opener: 'Skip this level',
      path: `${path}/levels/${level?.levelId ?? ''}/skip`,
      done: 'The level is skipped',
      children,
    },
    addSpectator: {
      opener: 'Add a spectator',
      path: `${path}/spectators`,
      done: 'The spectator is added',
      children: <PersonField name="email" label="Spectator" />,
    },
    pause: { opener: 'Pause', path: `${path}/pause`, done: 'The request is paused', children },
    resume: { opener: 'Resume', path: `${path}/resume`, done: 'The request goes on' },
    close: {
      opener: 'Close the request',
      path: `${path}/close`,
      done: 'The request is closed',
      children: <ClosingRemarks request={request} />,
    },
    withdraw: {
      opener: 'Withdraw the claim',
      path: `${claimPath}/withdraw`,
      isDanger: true,
      done: 'The claim is withdrawn',
      children,
    },
    cancel: {
      opener: 'Cancel the request',
      path: `${path}/cancel`,
      isDanger: true,
      done: 'The request is cancelled',
      children,
    },
  };
}

function Reassign({ request: { path, etag, workflow } }: { request: OpenRequest }): VNode {
  const seats = workflow.approvalLevels
    .filter(
      ({ status, stepPersona }) => (status === 'WAITING' || status === 'PENDING') && stepPersona !== 'DEALER',
    )
    .flatMap(({ levelId, levelName, approvers, decidedBy }) =>
      approvers
        .filter(({ userId }) => !decidedBy.includes(userId))
        .map(({ email, displayName }): [string, string] => [
          `${levelId} ${email}`,
          `${displayName} at ${levelName}`,
        ]),
    );
  async function submit({ body: { seat, ...body }, send }: Submission): Promise<string> {
    const [levelId = '', fromEmail] = String(seat).split(' ');
    await send({ path: `${path}/levels/${levelId}/reassign`, etag, body: { ...body, fromEmail } });
    return 'The level is reassigned';
  }
  return (
    <Opener label="Reassign">
      <Form initial={{ seat: seats[0]?.[0] }} label="Reassign" submit={submit}>
        <Field name="seat" label="Replace" options={seats} />
        <PersonField name="email" label="With" />
        <ReasonField />
      </Form>
    </Opener>
  );
}

export function MoreActions({ request }: { request: OpenRequest }): VNode | null {
  const {
    path,
    etag,
    may,
    workflow: { spectators },
  } = request;
  const specs = Object.entries(specsOf(request)).filter(([action]) => may(action as Action));
  if (specs.length === 0 && spectators.length === 0 && !may('reassign')) return null;
  return (
    <Card title="More">
      <div class="buttons">
        {may('reassign') && <Reassign request={request} />}
        {specs.map(([action, spec]) => (
          <CommandButton key={action} draft={`${path} ${action}`} etag={etag} {...spec} />
        ))}
      </div>
      {spectators.map(({ userId, displayName }) => (
        <p key={userId}>
          {displayName} follows it.{' '}
          {may('removeSpectator') && (
            <Act
              look="quiet"
              done="The spectator is removed"
              work={() => send({ method: 'DELETE', path: `${path}/spectators/${userId}` })}
            >
              Remove
            </Act>
          )}
        </p>
      ))}
    </Card>
  );
}
