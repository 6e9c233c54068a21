// The commands that change who decides a request.
import type { VNode } from 'preact';
import { route, type BodyOf } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import type { Level } from '../../api/types.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, PriorityField, ReasonField, type Options } from '../../forms/fields.tsx';
import { Form, type Submission } from '../../forms/form.tsx';
import { levelOf, typedLevelOf } from '../../forms/level-fields.tsx';
import { isSame } from '../../forms/merge.ts';
import { OwnFields, typedFieldsOf } from '../../forms/own-fields.tsx';
import { PersonField } from '../../forms/pickers.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { OwnLevels } from '../own-levels.tsx';
import { isFormLevel, isSameText, type OpenRequest } from './open-request.ts';

interface Props {
  request: OpenRequest;
}

const namesAt = ({ approvers }: Level): string => approvers.map(({ displayName }) => displayName).join(', ');

export function EditDraft({ request: { requestId, etag, workflow, fieldDefinitions } }: Props): VNode {
  const { title, description, priority } = workflow;
  const approvalLevels = workflow.approvalLevels.map((level) =>
    typedLevelOf({
      ...level,
      emails: level.initiatorManager ? undefined : level.approvers.map(({ email }) => email),
    }),
  );
  // Levels that were not touched are left out, so that a draft from a template stays one.
  const bodyOf = ({
    approvalLevels: typed = [],
    ...body
  }: BodyOf<'PATCH /workflows/:requestId'>): BodyOf<'PATCH /workflows/:requestId'> =>
    isSame(typed, approvalLevels) ? body : { ...body, approvalLevels: typed.map(levelOf) };
  return (
    <CommandButton
      opener="Edit the draft"
      label="Save"
      draft={`/workflows/${requestId} edit`}
      to={route('PATCH /workflows/:requestId', { requestId })}
      etag={etag}
      editing={{ title, description, priority, approvalLevels, fields: typedFieldsOf(workflow) }}
      bodyOf={bodyOf}
      done="The draft is saved"
    >
      {(field) => (
        <>
          <Field name={field('title')} label="Title" />
          <Field name={field('description')} label="Description" kind="long" isClearable />
          <PriorityField field={field} />
          <OwnFields field={field} definitions={fieldDefinitions} />
          <OwnLevels list={field('approvalLevels')} field={field} />
        </>
      )}
    </CommandButton>
  );
}

const AT_THE_END = 'end';

type Addition = Omit<BodyOf<'POST /workflows/:requestId/approvers/at-level'>, 'level'> & { level: string };

/** The place is chosen by a level's id, because its number changes when someone else adds a level. */
export function AddApprover({ request: { requestId, etag, level, workflow } }: Props): VNode {
  const { approvalLevels } = workflow;
  const ahead = approvalLevels.filter(
    (each) => each.status === 'WAITING' || (each.status === 'PENDING' && !isFormLevel(each)),
  );
  const places: Options = [
    ...ahead.map(({ levelId, levelName }): [string, string] => [levelId, `Before ${levelName}`]),
    [AT_THE_END, 'At the end'],
  ];
  const numberOf = (place: string): number =>
    place === AT_THE_END
      ? approvalLevels.length + 1
      : (ahead.find(({ levelId }) => levelId === place)?.levelNumber ?? 0);
  return (
    <CommandButton
      opener="Add an approver"
      to={route('POST /workflows/:requestId/approvers/at-level', { requestId })}
      etag={etag}
      initial={{ level: approvalLevels[level?.levelNumber ?? 0]?.levelId ?? AT_THE_END }}
      bodyOf={(typed: Addition) => ({ ...typed, level: numberOf(typed.level) })}
      cautionsOf={({ email }) =>
        ahead
          .filter(({ approvers }) => approvers.some((approver) => isSameText(approver.email, email)))
          .map(({ levelName }) => `${email} already approves at “${levelName}”.`)
      }
      done="The approver is added"
    >
      {(field) => (
        <>
          <PersonField name={field('email')} label="Approver" />
          <Field name={field('level')} label="Where" options={places} />
          <Field name={field('levelName')} label="Name of the level" hint="Optional" />
          <Field name={field('tatHours')} label="Hours allowed" kind="number" hint="Optional" />
        </>
      )}
    </CommandButton>
  );
}

export const AddedApprovers = ({ request: { requestId, etag, workflow } }: Props): VNode => (
  <>
    {workflow.approvalLevels
      .filter(({ mayRemove }) => mayRemove)
      .map((level) => (
        <p key={level.levelId}>
          {namesAt(level)} was added at “{level.levelName}”.{' '}
          <CommandButton
            opener="Take off"
            title={`Take ${namesAt(level)} off`}
            look="quiet"
            isDanger
            to={route('DELETE /workflows/:requestId/levels/:levelId', { requestId, levelId: level.levelId })}
            etag={etag}
            done={`${namesAt(level)} is taken off`}
          >
            <p>The request will no longer wait for them at “{level.levelName}”. The history keeps this.</p>
          </CommandButton>
        </p>
      ))}
  </>
);

type Reassignment = BodyOf<'POST /workflows/:requestId/levels/:levelId/reassign'> & { seat: string };

export function Reassign({ request: { requestId, etag, workflow } }: Props): VNode {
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
  async function submit({ body: { seat, ...body } }: Submission<Reassignment>): Promise<string> {
    const [levelId = '', fromEmail] = seat.split(' ');
    await send({
      to: route('POST /workflows/:requestId/levels/:levelId/reassign', { requestId, levelId }),
      etag,
      body: { ...body, fromEmail },
    });
    return 'The level is reassigned';
  }
  return (
    <Opener label="Reassign">
      <Form initial={{ seat: seats[0]?.[0] }} label="Reassign" submit={submit}>
        {(field) => (
          <>
            <Field name={field('seat')} label="Replace" options={seats} />
            <PersonField name={field('email')} label="With" />
            <ReasonField field={field} />
          </>
        )}
      </Form>
    </Opener>
  );
}

export const Skip = ({ request: { requestId, etag, claim }, level }: Props & { level: Level }): VNode => (
  <CommandButton
    opener="Skip this level"
    title={`Skip “${level.levelName}”`}
    to={route('POST /workflows/:requestId/levels/:levelId/skip', { requestId, levelId: level.levelId })}
    etag={etag}
    done="The level is skipped"
  >
    {(field) => (
      <>
        <p>
          It goes on without {namesAt(level)}.
          {claim &&
            ' A skip is no approval: whoever pays the claim is told of it, and it may be flagged and held.'}
        </p>
        <ReasonField field={field} />
      </>
    )}
  </CommandButton>
);
