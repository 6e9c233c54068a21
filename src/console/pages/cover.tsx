import type { VNode } from 'preact';
import { send } from '../api/client.ts';
import type { Delegation } from '../api/types.ts';
import { day, today } from '../format.ts';
import { useForm } from '../hooks/form.ts';
import { usePages } from '../hooks/loading.ts';
import { useMe } from '../hooks/me.ts';
import { Field, Form } from '../parts/form.tsx';
import { Card, Page, Table } from '../parts/layout.tsx';
import { PersonField } from '../parts/people-fields.tsx';
import { Act, Paged } from '../parts/states.tsx';

export function Cover(): VNode {
  const me = useMe();
  const delegations = usePages<Delegation>('/delegations');
  const form = useForm('cover', { delegateEmail: '', from: today(), to: '' });
  const end = ({ delegationId }: Delegation): Promise<void> =>
    send({ method: 'DELETE', path: `/delegations/${delegationId}` }).then(delegations.reload);
  return (
    <Page title="Out of office">
      <div class="card">
        <Paged from={delegations} empty="Nobody covers for you, and you cover for nobody.">
          {(rows) => (
            <Table
              rows={rows}
              columns={{
                Away: ({ delegator }) => delegator.displayName,
                'Covered by': ({ delegate }) => delegate.displayName,
                Days: ({ from, to }) => `${day(from)} to ${day(to)}`,
                Change: (delegation) =>
                  delegation.delegator.userId === me.userId ? (
                    <Act isQuiet work={() => end(delegation)}>
                      End it
                    </Act>
                  ) : null,
              }}
            />
          )}
        </Paged>
      </div>
      <Card title="Ask someone to cover for you">
        <p class="muted">
          On those days they can decide your levels, except on their own requests. The activity shows that
          they acted for you.
        </p>
        <Form
          form={form}
          label="Set the cover"
          submit={() => form.send({ path: '/delegations', body: form.values }).then(delegations.reload)}
        >
          <div class="fields">
            <PersonField name="delegateEmail" label="Delegate" />
            <Field name="from" label="First day" kind="date" />
            <Field name="to" label="Last day" kind="date" />
          </div>
        </Form>
      </Card>
    </Page>
  );
}
