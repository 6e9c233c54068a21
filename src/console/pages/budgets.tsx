import type { VNode } from 'preact';
import type { Budget, Movement } from '../api/types.ts';
import { day, numberIn, time, words } from '../format.ts';
import { useForm } from '../hooks/form.ts';
import { useApi, usePages } from '../hooks/loading.ts';
import { useMe } from '../hooks/me.ts';
import { Field, Form } from '../parts/form.tsx';
import { Card, Figures, Page, RequestLink, Table } from '../parts/layout.tsx';
import { Loaded, Paged } from '../parts/states.tsx';

const scopeOf = ({
  budgetCode,
  parentCode,
  region,
  from,
  to,
  effectiveExpiresOn,
  isClosed,
}: Budget): string =>
  [
    budgetCode,
    parentCode && `under ${parentCode}`,
    region,
    from && `from ${day(from)}`,
    to && `to ${day(to)}`,
    isClosed ? 'closed' : effectiveExpiresOn && `expires after ${day(effectiveExpiresOn)}`,
  ]
    .filter(Boolean)
    .join(' · ');

export function Budgets(): VNode {
  const budgets = usePages<Budget>('/budgets');
  const form = useForm('new budget');
  const isManager = useMe().role !== 'USER';
  const optional = Object.fromEntries(
    ['parentCode', 'region', 'from', 'to', 'expiresOn'].map((name) => [name, form.given(name)]),
  );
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
                    {isManager ? (
                      <a href={`#/budgets/${encodeURIComponent(budget.budgetCode)}`}>{budget.name}</a>
                    ) : (
                      budget.name
                    )}
                    <small>{scopeOf(budget)}</small>
                  </>
                ),
                Used: ({ amount, available, name }) => (
                  <progress max={amount} value={amount - available} aria-label={`Used of ${name}`} />
                ),
                Amount: ({ amount }) => amount,
                Allocated: ({ allocated }) => allocated,
                Reserved: ({ reserved }) => reserved,
                Spent: ({ spent }) => spent,
                Left: ({ available }) => available,
              }}
            />
          )}
        </Paged>
      </div>
      {isManager && (
        <Card title="New budget">
          <Form form={form} label="Create the budget" submit={create}>
            <div class="fields">
              <Field name="budgetCode" label="Code" />
              <Field name="name" label="Name" />
              <Field name="amount" label="Amount (₹)" kind="amount" />
              <Field name="parentCode" label="Parent code" hint="Empty for a new root" />
              <Field name="expiresOn" label="Expires after" kind="date" />
              <Field name="region" label="Region" hint="Empty for all" />
              <Field name="from" label="From" kind="date" />
              <Field name="to" label="To" kind="date" />
            </div>
          </Form>
        </Card>
      )}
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
            of={{
              Amount: data.amount,
              Allocated: data.allocated,
              Reserved: data.reserved,
              Spent: data.spent,
              Left: data.available,
            }}
          />
          <Card title="Ledger">
            <Paged from={movements} empty="Nothing has been reserved yet.">
              {(rows) => (
                <Table
                  rows={rows}
                  columns={{
                    Cause: ({ requestId, requestNumber, reason, by, timestamp }) =>
                      requestId ? (
                        <RequestLink
                          requestId={requestId}
                          title={requestNumber ?? ''}
                          note={time(timestamp)}
                        />
                      ) : (
                        <>
                          {reason}
                          <small>{[by?.displayName, time(timestamp)].filter(Boolean).join(' · ')}</small>
                        </>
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
