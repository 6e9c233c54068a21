// Recording what the bank did with an approved run.
import type { VNode } from 'preact';
import { useAll } from '../../api/queries.ts';
import { route, type BodyOf } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import type { Payment, Run } from '../../api/types.ts';
import { UploadButton } from '../../files/upload-button.tsx';
import { counted, day, joined, rupees, sumOf, words } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, ReasonField } from '../../forms/fields.tsx';
import { Form, type Submission } from '../../forms/form.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Named, Table } from '../../parts/layout.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { Loaded } from '../../parts/states.tsx';

type Result = BodyOf<'POST /payment-runs/:runId/results'>['results'][number];

/** The API limits the results of one command. Each command changes the run's `ETag`, so only the first can send it. */
const RESULTS_AT_ONCE = 1_000;

function AllPaidForm({ run: { runId, etag }, pending }: { run: Run; pending: Payment[] }): VNode {
  async function submit({ body }: Submission<Pick<Result, 'date'>>): Promise<string> {
    for (let first = 0; first < pending.length; first += RESULTS_AT_ONCE) {
      const results = pending
        .slice(first, first + RESULTS_AT_ONCE)
        .map(({ paymentId }): Result => ({ ...body, paymentId, status: 'PAID' }));
      await send({
        to: route('POST /payment-runs/:runId/results', { runId }),
        etag: first === 0 ? etag : null,
        body: { results },
      });
    }
    return `${counted(pending.length, 'payment')} marked as paid`;
  }
  return (
    <Form
      label={`Mark ${rupees(sumOf(pending.map(({ netAmount }) => netAmount)))} as paid`}
      sentIn="results"
      submit={submit}
    >
      {(field) => (
        <>
          <p>Do this only once the bank has made every one of these payments.</p>
          <div class="scrolls" tabIndex={0}>
            <Table
              rows={pending}
              columns={{
                Dealer: ({ dealerName, paymentNumber }) => <Named name={dealerName} note={paymentNumber} />,
                Amount: ({ netAmount }) => netAmount,
              }}
            />
          </div>
          <Field name={field('date')} label="Paid on" kind="date" hint="Today, if left empty" />
        </>
      )}
    </Form>
  );
}

const MarkAllPaid = ({ run }: { run: Run }): VNode => (
  <Loaded from={useAll(route('GET /payment-runs/:runId/payments', { runId: run.runId }))}>
    {(payments) => {
      const pending = payments.filter(({ status }) => status === 'PENDING');
      const [held, sent] = [
        pending.filter(({ wasHeld }) => wasHeld),
        pending.filter(({ wasHeld }) => !wasHeld),
      ];
      return (
        <>
          {held.length > 0 && (
            <p class="notice warn">
              This leaves out {held.map(({ dealerName }) => dealerName).join(', ')}. A hold may have kept
              those payments from the bank, so mark each by itself.
            </p>
          )}
          {sent.length > 0 && <AllPaidForm run={run} pending={sent} />}
        </>
      );
    }}
  </Loaded>
);

export const Results = ({ run, run: { runId, results } }: { run: Run }): VNode => (
  <Permitted to="payments.prepare">
    <UploadButton
      opener="Load the bank's results"
      to={route('POST /payment-runs/:runId/results/import', { runId })}
      hint="Give it the bank's own file, pain.002, or a table with a column of payment numbers and one of results."
      hasDates
      columns={{
        Payment: ({ dealerName, paymentNumber }) => <Named name={dealerName} note={paymentNumber} />,
        Amount: ({ netAmount }) => netAmount,
        Becomes: ({ status, reference, date, failureReason }) => (
          <Named name={words(status)} note={joined(day(date), reference, failureReason)} />
        ),
      }}
      done="The results are recorded"
    />
    {results.pending.payments > 0 && (
      <Opener look="primary" label="Mark all as paid">
        <MarkAllPaid run={run} />
      </Opener>
    )}
  </Permitted>
);

const titleOf = ({ netAmount, dealerName }: Payment): string =>
  `The payment of ${rupees(netAmount)} to ${dealerName}`;

export const OneResult = ({
  run,
  payment,
  status,
}: {
  run: Run;
  payment: Payment;
  status: Result['status'];
}): VNode => (
  <CommandButton
    opener={status === 'PAID' ? 'Mark as paid' : 'Mark as failed'}
    title={titleOf(payment)}
    look="quiet"
    isDanger={status === 'FAILED'}
    to={route('POST /payment-runs/:runId/results', { runId: run.runId })}
    etag={run.etag}
    sentIn="results"
    bodyOf={(typed: Pick<Result, 'reference' | 'date' | 'failureReason'>) => ({
      results: [{ ...typed, paymentId: payment.paymentId, status }],
    })}
    done={status === 'PAID' ? 'It is marked as paid' : 'Its claims are owed again'}
  >
    {(field) => (
      <>
        {payment.status === 'PENDING' && status === 'FAILED' && (
          <p>
            Do this only if the bank has not paid it, and will not. It cannot be undone, and its claims are
            then paid again.
          </p>
        )}
        {payment.status === 'PAID' && (
          <p>
            Do this only if the money has come back. Its claims are then flagged, and someone else must pay
            them again.
          </p>
        )}
        {status === 'FAILED' && (
          <Field name={field('failureReason')} label="Why it failed" hint="Optional. The dealer is told" />
        )}
        <Field name={field('reference')} label="The bank's reference" hint="Optional" />
        <Field name={field('date')} label="Date" kind="date" hint="Today, if left empty" />
      </>
    )}
  </CommandButton>
);

export const Correction = ({ payment }: { payment: Payment }): VNode => (
  <CommandButton
    opener="Correct"
    title={titleOf(payment)}
    look="quiet"
    to={route('PATCH /payments/:paymentId', { paymentId: payment.paymentId })}
    etag={payment.etag}
    editing={{ reference: payment.reference, date: payment.date }}
    done="The payment is corrected"
  >
    {(field) => (
      <>
        <Field name={field('reference')} label="The bank's reference" />
        <Field name={field('date')} label="Paid on" kind="date" />
        <ReasonField field={field} />
      </>
    )}
  </CommandButton>
);
