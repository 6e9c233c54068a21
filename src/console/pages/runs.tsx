import type { VNode } from 'preact';
import { download, withQuery } from '../api/client.ts';
import type { Run } from '../api/types.ts';
import { day, today, words } from '../format.ts';
import { useForm } from '../hooks/form.ts';
import { usePages } from '../hooks/loading.ts';
import { go } from '../hooks/location.ts';
import { Field, Form } from '../parts/form.tsx';
import { Badge, Card, Page, Table } from '../parts/layout.tsx';
import { Paged } from '../parts/states.tsx';

function NewRun(): VNode {
  const form = useForm('new run', { method: 'BANK', date: today() });
  async function create(): Promise<void> {
    const region = form.given('filter.region');
    const body = {
      method: form.get('method'),
      date: form.get('date'),
      includeFlagged: form.get('includeFlagged') !== '',
      filter: region ? { region } : {},
    };
    go(`/payments/${(await form.send<Run>({ path: '/payment-runs', body })).data.runId}`);
  }
  return (
    <Card title="New run">
      <Form form={form} label="Gather the unpaid invoices" submit={create}>
        <div class="fields">
          <Field
            name="method"
            label="Pay by"
            options={[
              ['BANK', 'Bank transfer'],
              ['CREDIT_NOTE', 'Credit note'],
            ]}
          />
          <Field name="date" label="Date" kind="date" />
          <Field name="filter.region" label="Region" hint="Empty for all" />
          <Field name="includeFlagged" label="Pay flagged claims too" kind="check" />
        </div>
      </Form>
    </Card>
  );
}

function JournalExport(): VNode {
  const form = useForm(null, { format: 'csv' });
  return (
    <Card title="Journal">
      <Form
        form={form}
        label="Download the journal"
        submit={() => download(withQuery('/journal', form.values))}
      >
        <div class="fields">
          <Field name="from" label="From" kind="date" />
          <Field name="to" label="To" kind="date" />
          <Field
            name="format"
            label="Format"
            options={[
              ['csv', 'CSV'],
              ['tally', 'Tally XML'],
            ]}
          />
        </div>
      </Form>
    </Card>
  );
}

export function Runs(): VNode {
  return (
    <Page title="Payments">
      <NewRun />
      <Card title="Runs">
        <Paged from={usePages<Run>('/payment-runs')} empty="No run has been made yet.">
          {(rows) => (
            <Table
              rows={rows}
              columns={{
                Run: ({ runId, runNumber, method, date }) => (
                  <>
                    <a href={`#/payments/${runId}`}>{runNumber}</a>
                    <small>
                      {words(method)} · {day(date)}
                    </small>
                  </>
                ),
                Status: ({ status }) => <Badge of={status} />,
                Claims: ({ claims, held }) => (held > 0 ? `${claims}, and ${held} held` : String(claims)),
                Net: ({ netAmount }) => netAmount,
              }}
            />
          )}
        </Paged>
      </Card>
      <JournalExport />
    </Page>
  );
}
