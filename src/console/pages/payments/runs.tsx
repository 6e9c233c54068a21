import type { VNode } from 'preact';
import { download, withQuery } from '../../api/client.ts';
import type { Run } from '../../api/types.ts';
import { day, joined, words } from '../../format.ts';
import { Field } from '../../forms/fields.tsx';
import { DayFields } from '../../forms/filters.tsx';
import { Form } from '../../forms/form.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Badge, Named, Page } from '../../parts/layout.tsx';
import { List } from '../../parts/states.tsx';
import { NewRun } from './new-run.tsx';

const Journal = (): VNode => (
  <Opener label="Download the journal">
    <Form
      initial={{ format: 'csv' }}
      label="Download"
      submit={({ body }) =>
        download(withQuery('/journal', body as Record<string, string>)).then(
          () => 'The journal is downloaded',
        )
      }
    >
      <div class="fields">
        <DayFields />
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
  </Opener>
);

export const Runs = (): VNode => (
  <Page
    title="Payments"
    tools={
      <>
        <Journal />
        <a class="button" href="#/claims?settlementState=AWAITING_CREDIT_NOTE">
          Choose claims to pay
        </a>
        <NewRun />
      </>
    }
  >
    <div class="card">
      <List<Run>
        path="/payment-runs"
        empty="No run has been made yet."
        columns={{
          Run: ({ runId, runNumber, method, date }) => (
            <Named name={runNumber} to={`/payments/${runId}`} note={joined(words(method), day(date))} />
          ),
          Status: ({ status }) => <Badge of={status} />,
          Claims: ({ claims, held }) => (held > 0 ? `${claims}, and ${held} held` : String(claims)),
          Pays: ({ netAmount }) => netAmount,
        }}
      />
    </div>
  </Page>
);
