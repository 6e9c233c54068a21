import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import { joined, time, words } from '../../format.ts';
import { Filters } from '../../forms/filters.tsx';
import { useFilters } from '../../hooks/location.ts';
import { budgetPage, claimsPage } from '../../links.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Card, Figures, Named, Page } from '../../parts/layout.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { List, Loaded } from '../../parts/states.tsx';
import { BudgetActions } from './actions.tsx';
import { CarriedForward } from './carry-forward.tsx';
import { Branches, scopeOf, SEARCH } from './tree.tsx';

function Below({ parentCode }: { parentCode: string }): VNode {
  const query = { parentCode, q: useFilters<'GET /budgets'>().q };
  return (
    <Card title="Below it" tools={<Downloads look="quiet" of={route('GET /budgets/export', query)} />}>
      <Filters<'GET /budgets'> search={SEARCH} />
      <Branches
        query={query}
        depth={1}
        empty={query.q ? 'Nothing below it matches.' : 'Nothing is below it.'}
      />
    </Card>
  );
}

const Ledger = ({ budgetCode }: { budgetCode: string }): VNode => (
  <Card title="Ledger">
    <List
      of={route('GET /budgets/:budgetCode/movements', { budgetCode })}
      empty="Nothing has moved yet."
      keyOf={({ sequence }) => sequence}
      columns={{
        Cause: ({ requestId, requestNumber, reason, by, timestamp }) => (
          <Named
            name={requestNumber ?? reason ?? ''}
            to={requestId && `/requests/${requestId}`}
            note={joined(by?.displayName, time(timestamp))}
          />
        ),
        Movement: ({ kind, otherBudgetCode }) => <Named name={words(kind)} note={otherBudgetCode} />,
        Amount: ({ amount }) => amount,
        'Free after it': ({ available }) => available,
      }}
    />
  </Card>
);

export const BudgetPage = ({ id }: { id: string }): VNode => (
  <Loaded from={useApi(route('GET /budgets/:budgetCode', { budgetCode: id }))}>
    {({ data: budget }) => (
      <Page
        title={budget.name}
        note={
          <>
            {scopeOf(budget)}
            {budget.parentCode && !budget.hasParentOutOfReach && (
              <>
                {' '}
                · under <a href={`#${budgetPage(budget.parentCode)}`}>{budget.parentCode}</a>
              </>
            )}
          </>
        }
        tools={
          <a class="button" href={`#${claimsPage({ underBudget: [id] })}`}>
            Its claims
          </a>
        }
      >
        <Figures
          of={{
            Amount: budget.amount,
            Reserved: budget.tree.reserved,
            Spent: budget.tree.spent,
            Lapsed: budget.tree.lapsed,
            Left: budget.tree.available,
            ...(budget.allocated > 0 && {
              'Passed down': budget.allocated,
              'Free to pass down': budget.available,
            }),
          }}
        />
        {budget.allocated > 0 && (
          <small>Reserved, spent, lapsed and left include the budgets below it.</small>
        )}
        <CarriedForward budget={budget} />
        <Permitted to="budgets.write">{!budget.isClosed && <BudgetActions budget={budget} />}</Permitted>
        {!budget.dealerCode && <Below parentCode={budget.budgetCode} />}
        <Ledger budgetCode={budget.budgetCode} />
      </Page>
    )}
  </Loaded>
);
