import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { send, type Command } from '../../api/client.ts';
import type { Action } from '../../api/types.ts';
import { numberIn } from '../../format.ts';
import { useForm, type FormState, type Values } from '../../hooks/form.ts';
import { Field, Form } from '../../parts/form.tsx';
import { Card } from '../../parts/layout.tsx';
import { PersonField } from '../../parts/people-fields.tsx';
import { Act } from '../../parts/states.tsx';
import { PriorityField } from '../new.tsx';
import { isFormLevel, type OpenRequest } from './open-request.ts';

interface Spec {
  label: string;
  confirm: string;
  isDanger?: true;
  /** The command's path is under the claim's, not the workflow's. */
  isOnClaim?: true;
  initial?: Values;
  fields?: (form: FormState) => ComponentChildren;
  /** The command's path is relative to the request's path. */
  command: (form: FormState) => Command;
}

const reason = (): VNode => <Field name="reason" label="Reason" kind="long" />;
const withReason = (path: string): Pick<Spec, 'fields' | 'command'> => ({
  fields: reason,
  command: (form) => ({ path, body: { reason: form.get('reason') } }),
});

function participantSpecs({
  workflow: { approvalLevels, spectators },
  level,
}: OpenRequest): Partial<Record<Action, Spec>> {
  const open = approvalLevels.filter(({ status }) => status === 'WAITING' || status === 'PENDING');
  const places: [string, string][] = [
    ...open
      .filter((each) => each.status === 'WAITING' || !isFormLevel(each))
      .map((each): [string, string] => [String(each.levelNumber), `Before ${each.levelName}`]),
    [String(approvalLevels.length + 1), 'At the end'],
  ];
  const approvers = open
    .filter(({ stepPersona }) => stepPersona !== 'DEALER')
    .flatMap(({ levelId, levelName, approvers, decidedBy }) =>
      approvers
        .filter(({ userId }) => !decidedBy.includes(userId))
        .map(({ email, displayName }): [string, string] => [
          `${levelId} ${email}`,
          `${displayName} at ${levelName}`,
        ]),
    );
  return {
    addApprover: {
      label: 'Add an approver',
      confirm: 'Add the approver',
      initial: { level: String((level?.levelNumber ?? 0) + 1) },
      fields: () => (
        <>
          <PersonField name="email" label="Approver" />
          <Field name="level" label="Where" options={places} />
          <Field name="levelName" label="Name of the level" hint="Optional" />
        </>
      ),
      command: (form) => ({
        path: '/approvers/at-level',
        body: {
          email: form.get('email'),
          level: numberIn(form.get('level')),
          levelName: form.given('levelName') ?? undefined,
        },
      }),
    },
    reassign: {
      label: 'Reassign',
      confirm: 'Reassign the level',
      initial: { seat: approvers[0]?.[0] ?? '' },
      fields: () => (
        <>
          <Field name="seat" label="Replace" options={approvers} />
          <PersonField name="email" label="With" />
          {reason()}
        </>
      ),
      command: (form) => {
        const [levelId = '', fromEmail] = form.get('seat').split(' ');
        return {
          path: `/levels/${levelId}/reassign`,
          body: { fromEmail, email: form.get('email'), reason: form.get('reason') },
        };
      },
    },
    skip: {
      label: 'Skip this level',
      confirm: 'Skip the level',
      ...withReason(`/levels/${level?.levelId ?? ''}/skip`),
    },
    addSpectator: {
      label: 'Add a spectator',
      confirm: 'Add the spectator',
      fields: () => <PersonField name="email" label="Spectator" />,
      command: (form) => ({ path: '/spectators', body: { email: form.get('email') } }),
    },
    removeSpectator: {
      label: 'Remove a spectator',
      confirm: 'Remove the spectator',
      initial: { userId: spectators[0]?.userId ?? '' },
      fields: () => (
        <Field
          name="userId"
          label="Spectator"
          options={spectators.map(({ userId, displayName }) => [userId, displayName])}
        />
      ),
      command: (form) => ({ method: 'DELETE', path: `/spectators/${form.get('userId')}` }),
    },
  };
}

function specsFor(request: OpenRequest): Partial<Record<Action, Spec>> {
  const { title, description, priority } = request.workflow;
  const draftInto = async (form: FormState): Promise<void> =>
    form.set({
      closingRemarks: (await send<{ closingRemarks: string }>({ path: `${request.path}/conclusion/draft` }))
        .data.closingRemarks,
    });
  return {
    submit: { label: 'Submit', confirm: 'Submit the draft', command: () => ({ path: '/submit' }) },
    edit: {
      label: 'Edit',
      confirm: 'Save the draft',
      initial: { title, description: description ?? '', priority },
      fields: () => (
        <>
          <Field name="title" label="Title" />
          <Field name="description" label="Description" kind="long" />
          <PriorityField />
        </>
      ),
      command: (form) => ({ method: 'PATCH', path: '', body: form.values }),
    },
    ...participantSpecs(request),
    pause: { label: 'Pause', confirm: 'Pause the request', ...withReason('/pause') },
    resume: { label: 'Resume', confirm: 'Resume the request', command: () => ({ path: '/resume' }) },
    close: {
      label: 'Close',
      confirm: 'Close the request',
      fields: (form) => (
        <>
          <Field name="closingRemarks" label="Closing remarks" kind="long" hint="Optional" />
          {!form.given('closingRemarks') && (
            <p>
              <Act work={() => draftInto(form)}>Draft them for me</Act>
            </p>
          )}
        </>
      ),
      command: (form) => ({ path: '/close', body: { closingRemarks: form.given('closingRemarks') } }),
    },
    withdraw: {
      label: 'Withdraw',
      confirm: 'Withdraw the approved claim',
      isDanger: true,
      isOnClaim: true,
      ...withReason('/withdraw'),
    },
    cancel: { label: 'Cancel', confirm: 'Cancel the request', isDanger: true, ...withReason('/cancel') },
  };
}

function ActionForm({
  request,
  spec,
  onDone,
}: {
  request: OpenRequest;
  spec: Spec;
  onDone: () => void;
}): VNode {
  const form = useForm(`${request.path} ${spec.label}`, spec.initial);
  const command = spec.command(form);
  const base = spec.isOnClaim ? `/dealer-claims/${request.workflow.requestId}` : request.path;
  const submit = (): Promise<void> =>
    request.command(form, { ...command, path: base + command.path }).then(onDone);
  return (
    <Form form={form} label={spec.confirm} isDanger={spec.isDanger} submit={submit}>
      {spec.fields?.(form)}
    </Form>
  );
}

export function Actions({ request }: { request: OpenRequest }): VNode | null {
  const [chosen, choose] = useState('');
  const specs = Object.entries(specsFor(request)).filter(([action]) => request.may(action as Action));
  if (specs.length === 0) return null;
  return (
    <Card title="Actions">
      <div class="buttons">
        {specs.map(([action, { label }]) => (
          <button
            key={action}
            aria-expanded={action === chosen}
            onClick={() => choose(action === chosen ? '' : action)}
          >
            {label}
          </button>
        ))}
      </div>
      {specs.map(
        ([action, spec]) =>
          action === chosen && (
            <div key={action} class="drawer">
              <ActionForm request={request} spec={spec} onDone={() => choose('')} />
            </div>
          ),
      )}
    </Card>
  );
}
