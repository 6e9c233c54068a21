import type { VNode } from 'preact';
import { send } from '../api/client.ts';
import type { Delegation } from '../api/types.ts';
import { day, today } from '../format.ts';
import { CommandButton } from '../forms/command-form.tsx';
import { DayFields } from '../forms/filters.tsx';
import { PersonField } from '../forms/pickers.tsx';
import { useMe } from '../hooks/me.ts';
import { Page } from '../parts/layout.tsx';
import { Act, List } from '../parts/states.tsx';

export function Cover(): VNode {
  const { userId } = useMe();
  const ask = (
    <CommandButton
      opener="Ask someone to cover"
      look="primary"
      label="Set the cover"
      draft="cover"
      initial={{ from: today() }}
      path="/delegations"
      done="The cover is set"
    >
      <p>
        On those days they can decide your levels, except on their own requests. The history shows that they
        acted for you.
      </p>
      <div class="fields">
        <PersonField name="delegateEmail" label="Who covers" />
        <DayFields />
      </div>
    </CommandButton>
  );
  return (
    <Page title="Out of office" tools={ask}>
      <div class="card">
        <List<Delegation>
          path="/delegations"
          empty="Nobody covers for you, and you cover for nobody."
          columns={{
            Away: ({ delegator }) => delegator.displayName,
            'Covered by': ({ delegate }) => delegate.displayName,
            Days: ({ from, to }) => `${day(from)} to ${day(to)}`,
            Actions: ({ delegator, delegationId }) =>
              delegator.userId === userId && (
                <Act
                  look="quiet"
                  done="The cover is ended"
                  work={() => send({ method: 'DELETE', path: `/delegations/${delegationId}` })}
                >
                  End it
                </Act>
              ),
          }}
        />
      </div>
    </Page>
  );
}
