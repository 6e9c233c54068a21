import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { usePages } from '../../api/queries.ts';
import { route, type QueryOf } from '../../api/routes.ts';
import type { Budget } from '../../api/types.ts';
import { day, joined, rupees } from '../../format.ts';
import { Filters } from '../../forms/filters.tsx';
import { useFilters } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { budgetPage } from '../../links.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Bar, Named, Page } from '../../parts/layout.tsx';
import { OutletChooser, useOutlet } from '../../parts/outlets.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { Paged } from '../../parts/states.tsx';
import { NewBudget } from './actions.tsx';

export const scopeOf = ({ budgetCode, region, from, to, effectiveExpiresOn, isClosed }: Budget): string =>
  joined(
    budgetCode,
    region,
    from && `from ${day(from)}`,
    to && `to ${day(to)}`,
    isClosed ? 'closed' : effectiveExpiresOn && `expires after ${day(effectiveExpiresOn)}`,
  );

export const SEARCH = 'Search by code, name or dealer';

function Branch({ budget, depth }: { budget: Budget; depth: number }): VNode {
  const { budgetCode, name, amount, dealerCode, tree } = budget;
  const seesAll = useMe().can('budgets.read');
  const [isOpen = depth === 0 && budget.allocated > 0, setOpen] = useState<boolean>();
  return (
    <li>
      <div class="branch">
        <div>
          {seesAll && !dealerCode && (
            <button
              class="icon"
              aria-expanded={isOpen}
              aria-label={`Below ${name}`}
              onClick={() => setOpen(!isOpen)}
            >
              {isOpen ? '−' : '+'}
            </button>
          )}
        </div>
        <div>
          <Named name={name} to={seesAll && budgetPage(budgetCode)} note={scopeOf(budget)} />
        </div>
        <div>
          <Bar parts={{ first: tree.spent, second: tree.reserved, third: tree.lapsed }} whole={amount} />
          <small>
            {rupees(tree.spent)} spent · {rupees(tree.reserved)} reserved ·{' '}
            {tree.lapsed > 0 && `${rupees(tree.lapsed)} lapsed · `}
            <strong>{rupees(tree.available)} left</strong> of {rupees(amount)}
          </small>
        </div>
      </div>
      {isOpen && (
        <Branches query={{ parentCode: budgetCode }} depth={depth + 1} empty="Nothing is below it." />
      )}
    </li>
  );
}

export function Branches({
  query,
  depth,
  empty,
}: {
  query: QueryOf<'GET /budgets'>;
  depth: number;
  empty: string;
}): VNode {
  return (
    <Paged from={usePages(route('GET /budgets', query))} empty={empty}>
      {(budgets) => (
        <ul class="tree">
          {budgets.map((budget) => (
            <Branch key={budget.budgetCode} budget={budget} depth={depth} />
          ))}
        </ul>
      )}
    </Paged>
  );
}

export function Budgets(): VNode {
  const seesAll = useMe().can('budgets.read');
  const { q } = useFilters<'GET /budgets'>();
  const dealerCode = useOutlet()?.dealerCode;
  const tools = (
    <>
      <Downloads of={route('GET /budgets/export', { q })} />
      <Permitted to="budgets.write">
        <NewBudget />
      </Permitted>
    </>
  );
  return (
    <Page title="Budgets" tools={seesAll && tools}>
      <OutletChooser />
      {seesAll && <Filters<'GET /budgets'> search={SEARCH} />}
      <div class="card">
        <small class="legend">
          <span>
            <i class="first" /> Spent
          </span>
          <span>
            <i class="second" /> Reserved
          </span>
          <span>
            <i class="third" /> Lapsed
          </span>
        </small>
        <Branches
          query={{ q, dealerCode, rootsOnly: seesAll && !q }}
          depth={q ? 1 : 0}
          empty={q ? 'No budget matches.' : 'There is no budget yet.'}
        />
      </div>
    </Page>
  );
}
