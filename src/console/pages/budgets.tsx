import type { VNode } from 'preact';
import type { Budget, Movement } from '../api/types.ts';
import { day, numberIn, time, words } from '../format.ts';
import { useForm } from '../hooks/form.ts';
import { useApi, usePages } from '../hooks/loading.ts';
import { Field, Form } from '../parts/form.tsx';
import { Card, Figures, Page, RequestLink, Table } from '../parts/layout.tsx';
import { Loaded, Paged } from '../parts/states.tsx';

const scopeOf = ({ budgetCode, region, from, to }: Budget): string =>
  [budgetCode, region ?? 'All regions', from && `from ${day(from)}`, to && `to ${day(to)}`]
    .filter(Boolean)
    .join(' · ');

export function Budgets(): VNode {
  const budgets = usePages<Budget>('/budgets');
  const form = useForm('new budget');
  const optional = Object.fromEntries(['region', 'from', 'to'].map((name) => [name, form.given(name)]));
  const create = (): Promise<void> =>
    form
      .send({
        path: '/budgets',
        body: {
          budgetCode: form.get('budgetCode'),
          name: form.get('name'),
          amount: numberIn(form.get('amount')),
          ...optional,
        },
      })
      .then(budgets.reload);
  return (
    <Page title="Budgets">
      <div class="card">
        <Paged from={budgets} empty="There is no budget yet.">
          {(rows) => (
            <Table
              rows={rows}
              columns={{
                Budget: (budget) => (
                  <>
                    <a href={`#/budgets/${encodeURIComponent(budget.budgetCode)}`}>{budget.name}</a>
                    <small>{scopeOf(budget)}</small>
                  </>
                ),
                Used: ({ amount, available, name }) => (
                  <progress max={amount} value={amount - available} aria-label={`Used of ${name}`} />
                ),
                Amount: ({ amount }) => amount,
                Reserved: ({ reserved }) => reserved,
                Spent: ({ spent }) => spent,
                Left: ({ available }) => available,
              }}
            />
          )}
        </Paged>
      </div>
      <Card title="New budget">
        <Form form={form} label="Create the budget" submit={create}>
          <div class="fields">
            <Field name="budgetCode" label="Code" />
            <Field name="name" label="Name" />
            <Field name="amount" label="Amount (₹)" kind="amount" />
            <Field name="region" label="Region" hint="Empty for all" />
            <Field name="from" label="From" kind="date" />
            <Field name="to" label="To" kind="date" />
          </div>
        </Form>
      </Card>
    </Page>
  );
}

export function Ledger({ id }: { id: string }): VNode {
  const movements = usePages<Movement>(`/budgets/${id}/movements`);
  return (
    <Loaded from={useApi<Budget>(`/budgets/${id}`)}>
      {({ data }) => (
        <Page title={data.name}>
          <p class="muted">{scopeOf(data)}</p>
          <Figures
            of={{ Amount: data.amount, Reserved: data.reserved, Spent: data.spent, Left: data.available }}
          />
          <Card title="Ledger">
            <Paged from={movements} empty="Nothing has been reserved yet.">
              {(rows) => (
                <Table
                  rows={rows}
                  columns={{
                    Claim: ({ requestId, requestNumber, timestamp }) => (
                      <RequestLink requestId={requestId} title={requestNumber} note={time(timestamp)} />
                    ),
                    Movement: ({ kind }) => words(kind),
                    Amount: ({ amount }) => amount,
                    'Left after it': ({ available }) => available,
                  }}
                />
              )}
            </Paged>
          </Card>
        </Page>
      )}
    </Loaded>
  );
}
