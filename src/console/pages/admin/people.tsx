import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route, type BodyOf } from '../../api/routes.ts';
import type { User } from '../../api/types.ts';
import { words } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Checks, Field } from '../../forms/fields.tsx';
import { Filters } from '../../forms/filters.tsx';
import type { Having } from '../../forms/names.ts';
import { PersonField } from '../../forms/pickers.tsx';
import { useFilters } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { SignOutEverywhere } from '../../parts/credentials.tsx';
import { Badge, Named } from '../../parts/layout.tsx';
import { List, Loaded } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';
import { Handover } from './handover.tsx';

const ROLE_NAMES: Record<User['role'], string> = {
  USER: 'User',
  MANAGEMENT: 'Management',
  FUND_MANAGER: 'Fund manager',
  FINANCE: 'Finance',
  AUDITOR: 'Auditor',
  ADMIN: 'Administrator',
};

/**
 * `held` are the user's present regions. They are on offer even if no dealer has them any more, and before the others
 * are read, because a form that lacks this field gives the user all regions.
 */
function RegionsField({ field, held = [] }: Having<'regions'> & { held?: string[] }): VNode {
  const known = useApi(route('GET /filter-values'));
  const regions = [...new Set([...(known.data?.data.regions ?? []), ...held])];
  return (
    <>
      <Loaded from={known}>{() => null}</Loaded>
      {regions.length > 0 && (
        <>
          <Checks
            name={field('regions')}
            label="Only in these regions"
            options={regions.map((region): [string, string] => [region, region])}
          />
          <small>Choose none for all regions. An administrator always has all.</small>
        </>
      )}
    </>
  );
}

const UserFields = ({
  field,
  hasRole = true,
}: Having<keyof BodyOf<'POST /users'>> & { hasRole?: boolean }): VNode => (
  <div class="fields">
    <Field name={field('displayName')} label="Name" />
    <Field name={field('email')} label="E-mail address" />
    {hasRole && <Field name={field('role')} label="Role" options={Object.entries(ROLE_NAMES)} />}
    <Field name={field('designation')} label="Designation" isClearable />
    <Field name={field('department')} label="Department" isClearable />
    <Field
      name={field('employeeId')}
      label="Employee id"
      hint="For a dealer, its code. One that starts with RE- makes a dealer"
      isClearable
    />
    <PersonField name={field('managerEmail')} label="Manager" isClearable />
    <Field name={field('isActive')} label="Active" kind="check" />
  </div>
);

type Edit = BodyOf<'PATCH /users/:userId'> & { unlinks?: boolean };

/** The employee id decides who is a dealer, which nobody would guess while correcting one. */
const kindCautions = ({ kind, displayName }: User, { employeeId }: Edit): (string | false)[] => [
  kind === 'STAFF' &&
    /^RE-/i.test(employeeId ?? '') &&
    `An employee id that starts with RE- makes ${displayName} a dealer. They lose their role, and can no longer work as staff.`,
  kind === 'DEALER' &&
    employeeId === null &&
    `Without its code, ${displayName} is no longer a dealer. It becomes staff, and can see every dealer.`,
];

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
      cautionsOf={(typed: Edit) => kindCautions(user, typed)}
      bodyOf={({ unlinks, regions = [], ...body }: Edit) => ({
        ...body,
        regions,
        ...(unlinks && { oktaSub: null }),
      })}
    >
      {(field) => (
        <>
          <UserFields field={field} hasRole={user.kind === 'STAFF'} />
          {user.kind === 'STAFF' && <RegionsField field={field} held={user.regions} />}
          {user.oktaSub && <Field name={field('unlinks')} label="Unlink their single sign-on" kind="check" />}
        </>
      )}
    </CommandButton>
    {user.kind !== 'MEMBER' && <Handover user={user} />}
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
          {(field) => (
            <>
              <UserFields field={field} />
              <RegionsField field={field} />
            </>
          )}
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
              <Named
                name={kind === 'STAFF' ? ROLE_NAMES[role] : words(kind)}
                note={dealerCode ?? designation}
              />
            </>
          ),
          Regions: ({ kind, regions }) => (kind === 'STAFF' ? regions.join(', ') || 'All' : null),
          ...(useMe().can('users.write') && { Actions: (user: User) => <UserActions user={user} /> }),
        }}
      />
    </div>
  </AdminPage>
);
