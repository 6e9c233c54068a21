import type { VNode } from 'preact';
import { useAll, useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import type { Payment, Run } from '../../api/types.ts';
import { counted, day, joined, rupees, sentences, words } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { ReasonField } from '../../forms/fields.tsx';
import { useMe } from '../../hooks/me.ts';
import { statementPage } from '../../links.ts';
import { Download } from '../../parts/buttons.tsx';
import { Badge, Card, Figures, Named, Page } from '../../parts/layout.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { List, Loaded } from '../../parts/states.tsx';
import { BankFiles } from './bank-files.tsx';
import { progressOf } from './progress.ts';
import { Correction, OneResult, Results } from './results.tsx';

interface Props {
  run: Run;
}

const Cautions = ({ run: { runId } }: Props): VNode => (
  <Loaded from={useAll(route('GET /payment-runs/:runId/payments', { runId, cautioned: true }))}>
    {(payments) => (
      <div class="scrolls" tabIndex={0}>
        {payments.map(({ paymentId, dealerName, netAmount, cautions }) => (
          <div key={paymentId} class="notice warn">
            <strong>
              {dealerName}, {rupees(netAmount)}
            </strong>
            <ul>
              {cautions.map((caution) => (
                <li key={caution}>{caution}</li>
              ))}
            </ul>
          </div>
        ))}
      </div>
    )}
  </Loaded>
);

function Decision({ run }: Props): VNode {
  const { runId, etag, netAmount, method, payments, held, cautioned, whyNotApprove } = run;
  return (
    <>
      <CommandButton
        opener="Cancel the run"
        isDanger
        to={route('POST /payment-runs/:runId/cancel', { runId })}
        etag={etag}
        done="The run is cancelled"
      >
        {(field) => <ReasonField field={field} />}
      </CommandButton>
      {!whyNotApprove && (
        <CommandButton
          opener={`Approve ${rupees(netAmount)}`}
          look="primary"
          to={route('POST /payment-runs/:runId/approve', { runId })}
          etag={etag}
          done="The run is approved"
        >
          <p>
            This {method === 'BANK' ? 'releases the bank file' : 'issues the credit notes'} for{' '}
            {counted(payments, 'dealer')}, and cannot be cancelled.{' '}
            {held > 0 && `It leaves out ${counted(held, 'claim')}, held back.`}{' '}
            {cautioned === 0 ? 'No payment has a caution.' : 'Read the cautions first.'}
          </p>
          {cautioned !== 0 && <Cautions run={run} />}
        </CommandButton>
      )}
    </>
  );
}

function PaymentActions({ run, payment }: Props & { payment: Payment }): VNode {
  const { paymentId, status } = payment;
  const takesResults = useMe().can('payments.prepare') && run.method === 'BANK';
  return (
    <>
      {status === 'PAID' && (
        <Download look="quiet" of={route('GET /payments/:paymentId/advice', { paymentId })}>
          Advice
        </Download>
      )}
      {takesResults && status === 'PAID' && <Correction payment={payment} />}
      {takesResults && status === 'PENDING' && <OneResult run={run} payment={payment} status="PAID" />}
      {takesResults && status !== 'FAILED' && <OneResult run={run} payment={payment} status="FAILED" />}
    </>
  );
}

const netLabelOf = ({ recoveredAmount }: Pick<Run, 'recoveredAmount'>): string =>
  recoveredAmount > 0 ? 'After TDS and recoveries' : 'After TDS';

const Payments = ({ run }: Props): VNode => (
  <Card title="Payments">
    <List
      of={route('GET /payment-runs/:runId/payments', { runId: run.runId })}
      empty="There is no payment."
      keyOf={({ paymentId }) => paymentId}
      columns={{
        Dealer: ({ dealerName, dealerCode, payee, cautions }) => (
          <>
            <Named
              name={dealerName}
              note={joined(dealerCode, payee?.accountName, payee?.accountNumber, payee?.ifsc)}
            />
            {cautions.map((caution) => (
              <small key={caution} class="fault">
                {caution}
              </small>
            ))}
          </>
        ),
        Claims: ({ invoices }) =>
          invoices.map(({ requestId, requestNumber }) => (
            <a key={requestId} class="spaced" href={`#/requests/${requestId}`}>
              {requestNumber}
            </a>
          )),
        Invoiced: ({ grossAmount }) => grossAmount,
        TDS: ({ tdsAmount }) => tdsAmount,
        ...(run.recoveredAmount > 0 && {
          Recovered: ({ recoveredAmount }: Payment) => recoveredAmount || null,
        }),
        [netLabelOf(run)]: ({ netAmount }: Payment) => netAmount,
        Status: ({ status, paymentNumber, reference, date, failureReason }) => (
          <>
            <Badge of={run.status === 'APPROVED' && status !== 'PENDING' ? status : progressOf(run)} />
            <small>{joined(status === 'PAID' && `Paid on ${day(date)}`, paymentNumber, reference)}</small>
            {failureReason && <small class="fault">{failureReason}</small>}
          </>
        ),
        ...(run.status === 'APPROVED' && {
          Actions: (payment: Payment) => <PaymentActions run={run} payment={payment} />,
        }),
      }}
    />
  </Card>
);

const Held = ({ run: { runId, held } }: Props): VNode => (
  <Card title={`${counted(held, 'claim')} held back`}>
    <List
      of={route('GET /payment-runs/:runId/held', { runId })}
      empty="No claim is held."
      keyOf={({ requestId }) => requestId}
      columns={{
        Claim: ({ requestId, requestNumber, dealerCode }) => (
          <Named name={requestNumber} to={`/requests/${requestId}`} note={dealerCode} />
        ),
        Why: ({ messages, reasons, dealerCode }) => (
          <>
            {messages.join(' ')}{' '}
            {reasons.includes('NO_PAYEE') && <a href={`#${statementPage(dealerCode)}`}>Add the account</a>}{' '}
            {reasons.includes('ON_HOLD') && <a href="#/holds">See who is on hold</a>}
          </>
        ),
      }}
    />
  </Card>
);

function standingOf({
  status,
  isBusy,
  payments,
  held,
  createdBy,
  approvedBy,
  cancelledBy,
  reason,
  method,
  results,
  whyNotApprove,
}: Run): string {
  const { pending, paid, failed } = results;
  if (isBusy) return 'The run is being worked through…';
  if (status === 'CANCELLED')
    return `Cancelled by ${cancelledBy?.displayName ?? ''}, so it paid nothing: ${reason ?? ''}`;
  if (payments === 0)
    return `This run pays nothing, and needs no approval. ${held > 0 ? 'Every claim is held back, for the reasons below.' : 'It found no unpaid invoice outside other runs.'}`;
  if (!approvedBy)
    return whyNotApprove
      ? `It waits for someone else's approval. ${whyNotApprove}`
      : `${createdBy.displayName} made this run. It waits for approval.`;
  return sentences(
    `Approved by ${approvedBy.displayName}.`,
    method === 'BANK' &&
      pending.payments === payments &&
      'Give the bank its file, and then record what it did.',
    paid.payments > 0 && `${paid.payments} of ${counted(payments, 'payment')} made.`,
    failed.payments > 0 &&
      `${failed.payments} failed, so ${failed.payments === 1 ? 'its' : 'their'} claims are owed again.`,
    pending.payments > 0 &&
      pending.payments < payments &&
      `The bank's result is missing for ${pending.payments}.`,
  );
}

function figuresOf({
  status,
  claims,
  grossAmount,
  tdsAmount,
  recoveredAmount,
  netAmount,
  results,
}: Run): Record<string, number | string> {
  const planned = {
    Claims: String(claims),
    Invoiced: grossAmount,
    TDS: tdsAmount,
    ...(recoveredAmount > 0 && { Recovered: recoveredAmount }),
    [netLabelOf({ recoveredAmount })]: netAmount,
  };
  const { paid, failed, pending } = results;
  return status === 'APPROVED'
    ? { ...planned, Paid: paid.netAmount, Failed: failed.netAmount, 'No result yet': pending.netAmount }
    : planned;
}

export const RunPage = ({ id }: { id: string }): VNode => (
  <Loaded
    from={useApi(route('GET /payment-runs/:runId', { runId: id }), {
      pollMs: ({ data }) => data.isBusy && 1_000,
    })}
  >
    {({ data: run }) => (
      <Page
        title={`Payment run ${run.runNumber}`}
        note={joined(
          words(progressOf(run)),
          words(run.method),
          day(run.date),
          run.includeFlagged && 'flagged claims are included',
        )}
        tools={
          run.status === 'DRAFT' ? (
            <Permitted to="payments.prepare">
              <Decision run={run} />
            </Permitted>
          ) : (
            run.status === 'APPROVED' &&
            run.method === 'BANK' && (
              <>
                {run.results.pending.payments > 0 && <BankFiles run={run} />}
                <Results run={run} />
              </>
            )
          )
        }
      >
        <p class="standing">{standingOf(run)}</p>
        {run.status === 'DRAFT' && Boolean(run.cautioned) && (
          <p class="notice warn">
            {run.cautioned} of {counted(run.payments, 'payment')} {run.cautioned === 1 ? 'has' : 'have'}{' '}
            cautions, in red below.
          </p>
        )}
        <Figures of={figuresOf(run)} />
        {!run.isBusy && run.held > 0 && <Held run={run} />}
        {!run.isBusy && <Payments run={run} />}
      </Page>
    )}
  </Loaded>
);
