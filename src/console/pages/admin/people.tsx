import type { VNode } from 'preact';
import { route, type AnswerOf, type BodyOf } from '../../api/routes.ts';
import type { User } from '../../api/types.ts';
import { counted, words } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, ReasonField } from '../../forms/fields.tsx';
import { Filters } from '../../forms/filters.tsx';
import type { Having } from '../../forms/names.ts';
import { PersonField } from '../../forms/pickers.tsx';
import { useFilters } from '../../hooks/location.ts';
import { announce } from '../../parts/announcements.tsx';
import { SignOutEverywhere } from '../../parts/credentials.tsx';
import { Badge, Named } from '../../parts/layout.tsx';
import { List } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';
import { useMe } from '../../hooks/me.ts';

const UserFields = ({ field }: Having<keyof BodyOf<'POST /users'>>): VNode => (
  <div class="fields">
    <Field name={field('displayName')} label="Name" />
    <Field name={field('email')} label="E-mail address" />
    <Field name={field('role')} label="Role" options={['USER', 'MANAGEMENT', 'ADMIN']} />
    <Field name={field('designation')} label="Designation" isClearable />
    <Field name={field('department')} label="Department" isClearable />
    <Field
      name={field('employeeId')}
      label="Employee id"
      hint="One that starts with RE- makes a dealer"
      isClearable
    />
    <PersonField name={field('managerEmail')} label="Manager" isClearable />
    <Field name={field('isActive')} label="Active" kind="check" />
  </div>
);

/** A handover moves at most this many requests in one go. */
const HANDED_OVER_AT_ONCE = 500;

function listLeftOut({ data, meta }: AnswerOf<'POST /handovers'>): void {
  const leftOut = [
    ...data.map(({ requestNumber, problem }) => ({ name: requestNumber, problem })),
    ...meta.templates.map(({ templateCode, problem }) => ({ name: `The template ${templateCode}`, problem })),
    ...meta.programmes.map(({ programmeCode, problem }) => ({
      name: `The programme ${programmeCode}`,
      problem,
    })),
  ].flatMap(({ name, problem }) =>
    problem ? `${name}: ${problem.errors?.map(({ message }) => message).join('; ') ?? problem.detail}` : [],
  );
  if (leftOut.length > 0) announce(`${leftOut.length} could not be handed over:`, 'warn', leftOut);
  if (data.length === HANDED_OVER_AT_ONCE)
    announce('There may be more requests. Hand over again to move them.', 'warn');
}

const Handover = ({ user: { email, displayName } }: { user: User }): VNode => (
  <CommandButton
    opener="Hand over"
    title={`Hand over the work of ${displayName}`}
    look="quiet"
    to={route('POST /handovers')}
    etag={null}
    fixed={{ fromEmail: email }}
    done={({ data }) => `Handed over ${counted(data.filter(({ ok }) => ok).length, 'request')}`}
    onDone={listLeftOut}
  >
    {(field) => (
      <>
        <p>Their requests, templates and programmes go to someone else.</p>
        <PersonField name={field('toEmail')} label="Successor" />
        <ReasonField field={field} />
      </>
    )}
  </CommandButton>
);

type Edit = BodyOf<'PATCH /users/:userId'> & { unlinks?: boolean };

const UserActions = ({ user }: { user: User }): VNode => (
  <>
    <CommandButton
      opener="Edit"
      title={`Edit ${user.displayName}`}
      look="quiet"
      label="Save"
      to={route('PATCH /users/:userId', { userId: user.userId })}
      etag={user.etag}
      editing={user}
      done="The user is saved"
      bodyOf={({ unlinks, ...body }: Edit) => ({ ...body, ...(unlinks && { oktaSub: null }) })}
    >
      {(field) => (
        <>
          <UserFields field={field} />
          {user.oktaSub && <Field name={field('unlinks')} label="Unlink their single sign-on" kind="check" />}
        </>
      )}
    </CommandButton>
    <Handover user={user} />
    <SignOutEverywhere userId={user.userId} look="quiet" />
  </>
);

export const People = (): VNode => (
  <AdminPage
    title="People"
    tools={
      useMe().can('users.write') && (
        <CommandButton
          opener="Add a person"
          look="primary"
          draft="new user"
          to={route('POST /users')}
          etag={null}
          initial={{ role: 'USER', isActive: true }}
          done="The person is added"
        >
          {(field) => <UserFields field={field} />}
        </CommandButton>
      )
    }
  >
    <Filters<'GET /users'> search="Search by name or address" />
    <div class="card">
      <List
        of={route('GET /users', useFilters<'GET /users'>())}
        empty="Nobody matches."
        keyOf={({ userId }) => userId}
        columns={{
          Person: ({ displayName, email }) => <Named name={displayName} note={email} />,
          Role: ({ kind, role, dealerCode, designation, isActive }) => (
            <>
              {!isActive && <Badge of="INACTIVE" />}{' '}
              <Named name={words(kind === 'STAFF' ? role : kind)} note={dealerCode ?? designation} />
            </>
          ),
          ...(useMe().can('users.write') && { Actions: (user: User) => <UserActions user={user} /> }),
        }}
      />
    </div>
  </AdminPage>
);
