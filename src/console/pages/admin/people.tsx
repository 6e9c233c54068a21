import type { VNode } from 'preact';
import { withQuery } from '../../api/client.ts';
import type { ItemResult, Problem, User } from '../../api/types.ts';
import { counted, words } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, ReasonField } from '../../forms/fields.tsx';
import { Filters } from '../../forms/filters.tsx';
import { Form, type Submission } from '../../forms/form.tsx';
import { PersonField } from '../../forms/pickers.tsx';
import { usePlace } from '../../hooks/location.ts';
import { announce } from '../../parts/announcements.tsx';
import { SignOutEverywhere } from '../../parts/credentials.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Badge, Named } from '../../parts/layout.tsx';
import { List } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';

const UserFields = (): VNode => (
  <div class="fields">
    <Field name="displayName" label="Name" />
    <Field name="email" label="E-mail address" />
    <Field name="role" label="Role" options={['USER', 'MANAGEMENT', 'ADMIN']} />
    <Field name="designation" label="Designation" isClearable />
    <Field name="department" label="Department" isClearable />
    <Field name="employeeId" label="Employee id" hint="One that starts with RE- makes a dealer" isClearable />
    <PersonField name="managerEmail" label="Manager" isClearable />
    <Field name="isActive" label="Active" kind="check" />
  </div>
);

type Revised = { templateCode?: string; programmeCode?: string; problem: Problem | null }[];

function Handover({ user: { email, displayName } }: { user: User }): VNode {
  async function submit({ body, send }: Submission): Promise<string> {
    const { data, meta } = await send<ItemResult[]>({
      path: '/handovers',
      body: { ...body, fromEmail: email },
    });
    const { templates, programmes } = meta as Record<'templates' | 'programmes', Revised>;
    const refusals = [
      ...data.flatMap(({ problem }) => problem?.detail ?? []),
      ...[...templates, ...programmes].flatMap(({ templateCode, programmeCode, problem }) =>
        problem ? `${templateCode ?? programmeCode ?? ''}: ${problem.detail}` : [],
      ),
    ];
    if (refusals.length > 0)
      announce(
        `${refusals.length} could not be handed over. ${[...new Set(refusals)].slice(0, 5).join(' ')}`,
        'warn',
      );
    return `Handed over ${counted(data.filter(({ ok }) => ok).length, 'request')}`;
  }
  return (
    <Opener look="quiet" label="Hand over" title={`Hand over the work of ${displayName}`}>
      <Form label="Hand over" submit={submit}>
        <p>Their requests, templates and programmes go to someone else. It moves 500 requests at a time.</p>
        <PersonField name="toEmail" label="Successor" />
        <ReasonField />
      </Form>
    </Opener>
  );
}

const UserActions = ({ user }: { user: User }): VNode => (
  <>
    <CommandButton
      opener="Edit"
      title={`Edit ${user.displayName}`}
      look="quiet"
      label="Save"
      method="PATCH"
      path={`/users/${user.userId}`}
      initial={user}
      done="The user is saved"
      bodyOf={({ unlinks, ...body }) => ({ ...body, ...(unlinks === true && { oktaSub: null }) })}
    >
      <UserFields />
      {user.oktaSub && <Field name="unlinks" label="Unlink their single sign-on" kind="check" />}
    </CommandButton>
    <Handover user={user} />
    <SignOutEverywhere userId={user.userId} look="quiet" />
  </>
);

export const People = (): VNode => (
  <AdminPage
    title="People"
    tools={
      <CommandButton
        opener="Add a person"
        look="primary"
        draft="new user"
        path="/users"
        initial={{ role: 'USER', isActive: true }}
        done="The person is added"
      >
        <UserFields />
      </CommandButton>
    }
  >
    <Filters search="Search by name or address" />
    <div class="card">
      <List<User>
        path={withQuery('/users', usePlace().query)}
        empty="Nobody matches."
        keyOf={({ userId }) => userId}
        columns={{
          Person: ({ displayName, email }) => <Named name={displayName} note={email} />,
          Role: ({ role, dealerCode, designation, isActive }) => (
            <>
              {!isActive && <Badge of="INACTIVE" />}{' '}
              <Named name={dealerCode ? 'Dealer' : words(role)} note={dealerCode ?? designation} />
            </>
          ),
          Actions: (user) => <UserActions user={user} />,
        }}
      />
    </div>
  </AdminPage>
);
