import type { VNode } from 'preact';
import { route } from '../api/routes.ts';
import { Field } from '../forms/fields.tsx';
import { Filters } from '../forms/filters.tsx';
import { namesIn } from '../forms/names.ts';
import { useFilters } from '../hooks/location.ts';
import { Downloads } from '../parts/buttons.tsx';
import { Named, Page } from '../parts/layout.tsx';
import { List } from '../parts/states.tsx';
import { SEARCH, SharedFilters, Views } from './claim-filters.tsx';

export function CostItems(): VNode {
  const query = useFilters<'GET /cost-items'>();
  return (
    <Page
      title="Single lines"
      tools={<Downloads of={route('GET /cost-items/export', query)} />}
      note={query.kind === 'COMPLETION' ? 'As they were spent' : 'As they were proposed'}
    >
      <Views />
      <Filters checkedBy={route('GET /cost-items', { limit: 1 })} search={SEARCH}>
        {(field) => (
          <>
            <Field
              name={field('kind')}
              label="Lines"
              options={[
                ['', 'Proposed'],
                ['COMPLETION', 'Spent'],
              ]}
            />
            <SharedFilters field={field} />
            <Field name={namesIn(field('amount'))('gt')} label="Over (₹)" kind="amount" />
          </>
        )}
      </Filters>
      <div class="card">
        <List
          of={route('GET /cost-items', query)}
          empty="No line matches."
          keyOf={({ costItemId }) => costItemId}
          columns={{
            Item: ({ itemDescription, requestId, requestNumber }) => (
              <Named name={itemDescription} to={`/requests/${requestId}`} note={requestNumber} />
            ),
            Dealer: ({ dealer }) => dealer.name,
            Category: ({ category }) => category,
            Amount: ({ amount }) => amount,
          }}
        />
      </div>
    </Page>
  );
}
