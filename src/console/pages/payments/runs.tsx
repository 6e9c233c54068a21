import type { VNode } from 'preact';
import { route, type ParametersOf } from '../../api/routes.ts';
import { day, joined, words } from '../../format.ts';
import { Field } from '../../forms/fields.tsx';
import { DayFields } from '../../forms/filters.tsx';
import { Form } from '../../forms/form.tsx';
import { claimsPage } from '../../links.ts';
import { Download, save, SendMeThis } from '../../parts/buttons.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Badge, Named, Page } from '../../parts/layout.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { List } from '../../parts/states.tsx';
import { NewRun } from './new-run.tsx';
import { progressOf } from './progress.ts';
import { PaymentTabs } from './tabs.tsx';

const Journal = (): VNode => (
  <Opener label="Download the journal">
    <Form<ParametersOf<'GET /journal'>>
      initial={{ format: 'csv' }}
      label="Download"
      submit={({ body }) => save(route('GET /journal', body)).then(() => 'The journal is downloaded')}
    >
      {(field) => (
        <div class="fields">
          <DayFields field={field} />
          <Field
            name={field('format')}
            label="Format"
            options={[
              ['csv', 'CSV'],
              ['tally', 'Tally XML'],
            ]}
          />
        </div>
      )}
    </Form>
    <p>
      Tally refuses a voucher whose ledger it lacks, so import these first. They replace ledgers of the same
      name.{' '}
      <Download look="quiet" of={route('GET /journal/masters')}>
        Ledgers and cost centres for Tally
      </Download>
    </p>
    <p>
      <SendMeThis of={route('GET /journal')} look="quiet" />
    </p>
  </Opener>
);

export const Runs = (): VNode => (
  <Page
    title="Payments"
    tools={
      <>
        <Permitted to="journal.read">
          <Journal />
        </Permitted>
        <Permitted to="payments.prepare">
          <a class="button" href={`#${claimsPage({ settlementState: ['AWAITING_CREDIT_NOTE'] })}`}>
            Choose claims to pay
          </a>
          <NewRun />
        </Permitted>
      </>
    }
  >
    <PaymentTabs current="/payments" />
    <div class="card">
      <List
        of={route('GET /payment-runs')}
        keyOf={({ runId }) => runId}
        empty="No run has been made yet."
        columns={{
          Run: ({ runId, runNumber, method, date }) => (
            <Named name={runNumber} to={`/payments/${runId}`} note={joined(words(method), day(date))} />
          ),
          Status: (run) => <Badge of={progressOf(run)} />,
          Claims: ({ claims, held }) => (held > 0 ? `${claims}, and ${held} held` : String(claims)),
          Amount: ({ netAmount }) => netAmount,
          Paid: ({ results }) => results.paid.netAmount || null,
          Failed: ({ results }) => results.failed.netAmount || null,
        }}
      />
    </div>
  </Page>
);
