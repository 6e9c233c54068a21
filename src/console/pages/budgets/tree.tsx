import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withQuery } from '../../api/client.ts';
import { usePages } from '../../api/queries.ts';
import type { Budget } from '../../api/types.ts';
import { day, joined, rupees } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { useMe } from '../../hooks/me.ts';
import { Bar, Named, Page } from '../../parts/layout.tsx';
import { Paged } from '../../parts/states.tsx';

export const scopeOf = ({ budgetCode, region, from, to, effectiveExpiresOn, isClosed }: Budget): string =>
  joined(
    budgetCode,
    region,
    from && `from ${day(from)}`,
    to && `to ${day(to)}`,
    isClosed ? 'closed' : effectiveExpiresOn && `expires after ${day(effectiveExpiresOn)}`,
  );

export const BudgetScopeFields = (): VNode => (
  <>
    <Field name="region" label="Region" hint="Empty for all" isClearable />
    <Field name="from" label="From" kind="date" isClearable />
    <Field name="to" label="To" kind="date" isClearable />
    <Field name="expiresOn" label="Expires after" kind="date" isClearable />
  </>
);

export const NewBudget = ({ parentCode }: { parentCode?: string }): VNode => (
  <CommandButton
    opener={parentCode ? 'Add a budget below it' : 'New budget'}
    look={parentCode ? undefined : 'primary'}
    label="Create the budget"
    draft={`new budget ${parentCode ?? ''}`}
    path="/budgets"
    bodyOf={(body) => ({ ...body, parentCode })}
    done="The budget is created"
  >
    <div class="fields">
      <Field name="budgetCode" label="Code" />
      <Field name="name" label="Name" />
      <Field name="amount" label="Amount (₹)" kind="amount" />
      <BudgetScopeFields />
    </div>
  </CommandButton>
);

function Branch({ budget, depth }: { budget: Budget; depth: number }): VNode {
  const { budgetCode, name, amount, dealerCode, tree } = budget;
  const { isManager } = useMe();
  const [isOpen = depth === 0 && budget.allocated > 0, setOpen] = useState<boolean>();
  return (
    <li>
      <div class="branch">
        <div>
          {isManager && !dealerCode && (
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
          <Named
            name={name}
            to={isManager && `/budgets/${encodeURIComponent(budgetCode)}`}
            note={scopeOf(budget)}
          />
        </div>
        <div>
          <Bar parts={{ first: tree.spent, second: tree.reserved, third: tree.lapsed }} whole={amount} />
          <small>
            {rupees(tree.spent)} spent · {rupees(tree.reserved)} reserved ·{' '}
            <strong>{rupees(tree.available)} left</strong> of {rupees(amount)}
          </small>
        </div>
      </div>
      {isOpen && (
        <Branches
          path={withQuery('/budgets', { parentCode: budgetCode })}
          depth={depth + 1}
          empty="Nothing is below it."
        />
      )}
    </li>
  );
}

export function Branches({ path, depth, empty }: { path: string; depth: number; empty: string }): VNode {
  return (
    <Paged from={usePages<Budget>(path)} empty={empty}>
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
  const { isManager } = useMe();
  return (
    <Page title="Budgets" tools={isManager && <NewBudget />}>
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
          path={isManager ? '/budgets?rootsOnly=true' : '/budgets'}
          depth={0}
          empty="There is no budget yet."
        />
      </div>
    </Page>
  );
}
