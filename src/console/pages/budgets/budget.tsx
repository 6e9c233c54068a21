import type { VNode } from 'preact';
import { withQuery } from '../../api/client.ts';
import { useApi } from '../../api/queries.ts';
import type { AllocationChange, Budget, Movement } from '../../api/types.ts';
import { joined, rupees, time, words } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, ReasonField, Rows } from '../../forms/fields.tsx';
import { DealerField } from '../../forms/pickers.tsx';
import { UploadButton } from '../../forms/upload-button.tsx';
import { Card, Figures, Named, Page } from '../../parts/layout.tsx';
import { List, Loaded } from '../../parts/states.tsx';
import { Branches, BudgetScopeFields, NewBudget, scopeOf } from './tree.tsx';

function Changes({ budget, path }: { budget: Budget; path: string }): VNode {
  const { budgetCode, dealerCode, amount, available } = budget;
  const siblings =
    useApi<Budget[]>(
      withQuery('/budgets', {
        parentCode: budget.parentCode,
        rootsOnly: budget.parentCode ? null : 'true',
        limit: 200,
      }),
    ).data?.data ?? [];
  return (
    <>
      <CommandButton
        opener="Change the amount"
        path={`${path}/adjust`}
        initial={{ amount }}
        done="The amount is changed"
      >
        <Field name="amount" label="New amount (₹)" kind="amount" />
        <ReasonField />
      </CommandButton>
      <CommandButton opener="Move money" path={`${path}/transfer`} done="The money is moved">
        <Field
          name="toCode"
          label="To the budget"
          suggestions={siblings.map((other) => other.budgetCode).filter((code) => code !== budgetCode)}
          hint="One with the same parent"
        />
        <Field name="amount" label="Amount (₹)" kind="amount" hint={`${rupees(available)} is free`} />
        <ReasonField />
      </CommandButton>
      {!dealerCode && (
        <>
          <CommandButton
            opener="Allocate to dealers"
            draft={`${path} allocations`}
            path={`${path}/allocations`}
            initial={{ allocations: [{}] }}
            done="The allocations are set"
          >
            <Rows list="allocations" noun="Dealer">
              {(row) => (
                <>
                  <DealerField name={`${row}.dealerCode`} label="Dealer" />
                  <Field name={`${row}.amount`} label="Amount (₹)" kind="amount" />
                </>
              )}
            </Rows>
          </CommandButton>
          <UploadButton<AllocationChange>
            opener="Allocate from a file"
            path={`${path}/allocations/import`}
            hint="It needs a column of dealer codes and one of amounts."
            fields={['dealerCode', 'amount']}
            columns={{
              Dealer: ({ dealerName, dealerCode }) => <Named name={dealerName} note={dealerCode} />,
              Now: ({ before }) => before ?? 'None',
              Becomes: ({ amount }) => amount,
            }}
            done="The allocations are set"
          />
          <NewBudget parentCode={budgetCode} />
        </>
      )}
      <CommandButton
        opener="Edit"
        label="Save"
        method="PATCH"
        path={path}
        initial={budget}
        done="The budget is saved"
      >
        <div class="fields">
          <Field name="name" label="Name" />
          <BudgetScopeFields />
        </div>
      </CommandButton>
      <CommandButton opener="Close the budget" isDanger path={`${path}/close`} done="The budget is closed">
        <p>This closes all budgets below it too, and cannot be undone.</p>
        <ReasonField />
      </CommandButton>
    </>
  );
}

export function BudgetPage({ id }: { id: string }): VNode {
  const path = `/budgets/${encodeURIComponent(id)}`;
  return (
    <Loaded from={useApi<Budget>(path)}>
      {({ data: budget }) => (
        <Page
          title={budget.name}
          note={
            <>
              {scopeOf(budget)}
              {budget.parentCode && (
                <>
                  {' '}
                  · under{' '}
                  <a href={`#/budgets/${encodeURIComponent(budget.parentCode)}`}>{budget.parentCode}</a>
                </>
              )}
            </>
          }
          tools={
            <a class="button" href={`#${withQuery('/claims', { underBudget: id })}`}>
              Its claims
            </a>
          }
        >
          <Figures
            of={{
              Amount: budget.amount,
              'Passed down': budget.allocated,
              Reserved: budget.reserved,
              Spent: budget.spent,
              Free: budget.available,
            }}
          />
          {!budget.isClosed && (
            <div class="toolbar">
              <Changes budget={budget} path={path} />
            </div>
          )}
          {budget.allocated > 0 && (
            <Card title="Below it">
              <Branches
                path={withQuery('/budgets', { parentCode: id })}
                depth={1}
                empty="Nothing is below it."
              />
            </Card>
          )}
          <Card title="Ledger">
            <List<Movement>
              path={`${path}/movements`}
              empty="Nothing has moved yet."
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
        </Page>
      )}
    </Loaded>
  );
}
