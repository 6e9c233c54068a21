import type { VNode } from 'preact';
import { route, withQuery, type RowOf } from '../../api/routes.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import type { Having } from '../../forms/names.ts';
import { useMe } from '../../hooks/me.ts';
import { Badge, Card, Named, Page } from '../../parts/layout.tsx';
import { OutletChooser, useOutlet } from '../../parts/outlets.tsx';
import { Empty, List } from '../../parts/states.tsx';

type Member = RowOf<'GET /dealers/code/:dealerCode/members'>;

const ACCESS_NAMES: Record<Member['access'], string> = { FULL: 'Full access', READ: 'Reads only' };

const AccessField = ({ field }: Having<'access'>): VNode => (
  <Field
    name={field('access')}
    label="Access"
    options={Object.entries(ACCESS_NAMES)}
    hint="Everyone sees all claims, payments and the bank account. With full access they also open claims, and send expenses and invoices."
  />
);

const NewMember = ({ dealerCode }: { dealerCode: string }): VNode => (
  <CommandButton
    opener="Add a member"
    draft={`new member ${dealerCode}`}
    to={route('POST /dealers/code/:dealerCode/members', { dealerCode })}
    etag={null}
    done={({ data }) => `${data.displayName} can now sign in with ${data.email}`}
  >
    {(field) => (
      <div class="fields">
        <Field name={field('displayName')} label="Name" />
        <Field name={field('email')} label="E-mail address" hint="They sign in with it, so check it well" />
        <AccessField field={field} />
      </div>
    )}
  </CommandButton>
);

function MemberActions({ dealerCode, member }: { dealerCode: string; member: Member }): VNode {
  const { userId, email, displayName, access, isActive } = member;
  return (
    <>
      {isActive && (
        <CommandButton
          opener="Change"
          title={`Change ${displayName}`}
          look="quiet"
          label="Save"
          to={route('POST /dealers/code/:dealerCode/members', { dealerCode })}
          etag={null}
          editing={{ displayName, access }}
          fixed={{ email }}
          done="The member is saved"
        >
          {(field) => (
            <div class="fields">
              <Field name={field('displayName')} label="Name" />
              <AccessField field={field} />
            </div>
          )}
        </CommandButton>
      )}
      <CommandButton
        opener="Remove"
        title={`Remove ${displayName}`}
        look="quiet"
        to={route('DELETE /dealers/code/:dealerCode/members/:userId', { dealerCode, userId })}
        etag={null}
        done={`${displayName} is removed`}
      >
        <p>They lose their access at once. What they did stays on the claims, in their name.</p>
      </CommandButton>
    </>
  );
}

export function MembersCard({ dealerCode }: { dealerCode: string }): VNode {
  const mayChange = useMe().can('dealers.write', 'members.write');
  return (
    <Card title="Members" tools={mayChange && <NewMember dealerCode={dealerCode} />}>
      <List
        of={route('GET /dealers/code/:dealerCode/members', { dealerCode })}
        keyOf={({ userId }) => userId}
        empty="Nobody else signs in for this dealer."
        columns={{
          Person: ({ displayName, email }) => <Named name={displayName} note={email} />,
          Access: ({ access, isActive }) => (isActive ? ACCESS_NAMES[access] : <Badge of="INACTIVE" />),
          ...(mayChange && {
            Actions: (member: Member) => <MemberActions dealerCode={dealerCode} member={member} />,
          }),
        }}
      />
    </Card>
  );
}

export function OwnMembers(): VNode {
  const { outlets } = useMe();
  const outlet = useOutlet() ?? outlets[0];
  const pageOf = (dealerCode: string): string => withQuery('/members', { dealerCode });
  return (
    <Page title="Your people" note={outlet && `Those who sign in as themselves for ${outlet.dealerName}`}>
      {outlet ? (
        <>
          <OutletChooser single={{ dealerCode: outlet.dealerCode, pageOf }} />
          <MembersCard dealerCode={outlet.dealerCode} />
        </>
      ) : (
        <Empty>You belong to no dealer.</Empty>
      )}
    </Page>
  );
}
