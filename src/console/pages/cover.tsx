import type { VNode } from 'preact';
import { route } from '../api/routes.ts';
import { day, today } from '../format.ts';
import { CommandButton } from '../forms/command-form.tsx';
import { DayFields } from '../forms/filters.tsx';
import { PersonField } from '../forms/pickers.tsx';
import { useMe } from '../hooks/me.ts';
import { Page } from '../parts/layout.tsx';
import { List } from '../parts/states.tsx';

export function Cover(): VNode {
  const { userId } = useMe();
  const ask = (
    <CommandButton
      opener="Ask someone to cover"
      look="primary"
      label="Set the cover"
      draft="cover"
      initial={{ from: today() }}
      to={route('POST /delegations')}
      etag={null}
      done="The cover is set, and they are told"
    >
      {(field) => (
        <>
          <p>
            On those days they can decide your levels, except on their own requests. The history shows that
            they acted for you.
          </p>
          <div class="fields">
            <PersonField name={field('delegateEmail')} label="Who covers" />
            <DayFields field={field} />
          </div>
        </>
      )}
    </CommandButton>
  );
  return (
    <Page title="Out of office" tools={ask}>
      <div class="card">
        <List
          of={route('GET /delegations')}
          keyOf={({ delegationId }) => delegationId}
          empty="Nobody covers for you, and you cover for nobody."
          columns={{
            Away: ({ delegator }) => delegator.displayName,
            'Covered by': ({ delegate }) => delegate.displayName,
            Days: ({ from, to }) => `${day(from)} to ${day(to)}`,
            Actions: ({ delegator, delegate, delegationId }) =>
              delegator.userId === userId && (
                <CommandButton
                  opener="End it"
                  title={`End the cover by ${delegate.displayName}`}
                  look="quiet"
                  to={route('DELETE /delegations/:delegationId', { delegationId })}
                  etag={null}
                  done="The cover is ended"
                />
              ),
          }}
        />
      </div>
    </Page>
  );
}
