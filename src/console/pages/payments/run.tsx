import type { VNode } from 'preact';
import { download } from '../../api/client.ts';
import { readAll, useApi } from '../../api/queries.ts';
import type { HeldClaim, Payment, ResultChange, Run } from '../../api/types.ts';
import { counted, day, joined, rupees, words } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, ReasonField } from '../../forms/fields.tsx';
import { Form, type Submission } from '../../forms/form.tsx';
import { UploadButton } from '../../forms/upload-button.tsx';
import { useMe } from '../../hooks/me.ts';
import { Opener } from '../../parts/dialog.tsx';
import { Badge, Card, Figures, Named, Page } from '../../parts/layout.tsx';
import { Act, Downloads, List, Loaded } from '../../parts/states.tsx';

interface Props {
  run: Run;
  path: string;
}

function Decision({ run, path }: Props): VNode {
  const mayApprove = useMe().userId !== run.createdBy.userId && run.payments > 0;
  return (
    <>
      <CommandButton opener="Cancel the run" isDanger path={`${path}/cancel`} done="The run is cancelled">
        <ReasonField />
      </CommandButton>
      {mayApprove && (
        <CommandButton
          opener={`Approve ${rupees(run.netAmount)}`}
          look="primary"
          path={`${path}/approve`}
          done="The run is approved"
        >
          <p>
            This {run.method === 'BANK' ? 'releases the bank file' : 'issues the credit notes'} for{' '}
            {counted(run.payments, 'dealer')}. An approved run cannot be cancelled, so first read any
            cautions, which stand in red under each dealer.
          </p>
        </CommandButton>
      )}
    </>
  );
}

function Results({ path }: Props): VNode {
  async function allPaid({ body, send }: Submission): Promise<string> {
    const pending = (await readAll<Payment>(`${path}/payments`)).filter(({ status }) => status === 'PENDING');
    for (let first = 0; first < pending.length; first += 1_000)
      await send({
        path: `${path}/results`,
        body: {
          results: pending
            .slice(first, first + 1_000)
            .map(({ paymentId }) => ({ ...body, paymentId, status: 'PAID' })),
        },
      });
    return `${counted(pending.length, 'payment')} marked as paid`;
  }
  return (
    <>
      <Downloads path={`${path}/bank-file`} formats={['csv', 'pain.001']} />
      <UploadButton<ResultChange>
        opener="Load the bank's results"
        path={`${path}/results/import`}
        hint="It needs a column of payment numbers and one of results."
        fields={['paymentId', 'status', 'reference', 'date', 'amount', 'accountNumber']}
        columns={{
          Payment: ({ dealerName, paymentNumber }) => <Named name={dealerName} note={paymentNumber} />,
          Amount: ({ netAmount }) => netAmount,
          Becomes: ({ status, reference, date }) => (
            <Named name={words(status)} note={joined(day(date), reference)} />
          ),
        }}
        done="The results are recorded"
      />
      <Opener look="primary" label="Mark all as paid">
        <Form label="Mark all as paid" submit={allPaid}>
          <p>Do this once the bank has made every payment that is still in progress.</p>
          <Field name="date" label="Paid on" kind="date" hint="Optional" />
        </Form>
      </Opener>
    </>
  );
}

const Result = ({
  path,
  payment: { paymentId, dealerName, status: present },
  status,
}: {
  path: string;
  payment: Payment;
  status: 'PAID' | 'FAILED';
}): VNode => (
  <CommandButton
    opener={status === 'PAID' ? 'Mark as paid' : 'Mark as failed'}
    title={`The payment to ${dealerName}`}
    look="quiet"
    isDanger={status === 'FAILED'}
    path={`${path}/results`}
    bodyOf={(body) => ({ results: [{ ...body, paymentId, status }] })}
    done={status === 'PAID' ? 'It is marked as paid' : 'Its claims are owed again'}
  >
    {present === 'PENDING' && status === 'FAILED' && (
      <p>
        Do this only if the bank has not paid it, and will not. It cannot be undone, and its claims are then
        paid again.
      </p>
    )}
    {present === 'PAID' && (
      <p>
        Do this only if the money has come back. Its claims are then flagged, and someone else must pay them
        again.
      </p>
    )}
    <Field name="reference" label="The bank's reference" hint="Optional" />
    <Field name="date" label="Date" kind="date" hint="Optional" />
  </CommandButton>
);

const Correction = ({ payment: { paymentId, dealerName, reference, date } }: { payment: Payment }): VNode => (
  <CommandButton
    opener="Correct"
    title={`The payment to ${dealerName}`}
    look="quiet"
    method="PATCH"
    path={`/payments/${paymentId}`}
    initial={{ reference, date }}
    done="The payment is corrected"
  >
    <Field name="reference" label="The bank's reference" />
    <Field name="date" label="Paid on" kind="date" />
    <ReasonField />
  </CommandButton>
);

function Payments({ run, path }: Props): VNode {
  const takesResults = run.status === 'APPROVED' && run.method === 'BANK';
  return (
    <Card title="Payments">
      <List<Payment>
        path={`${path}/payments`}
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
          Pays: ({ netAmount }) => netAmount,
          Status: ({ status, paymentNumber, reference }) => (
            <>
              <Badge of={run.status === 'DRAFT' ? 'DRAFT' : status} />
              <small>{joined(paymentNumber, reference)}</small>
            </>
          ),
          ...(run.status === 'APPROVED' && {
            Actions: (payment: Payment) => (
              <>
                {payment.status === 'PAID' && (
                  <Act look="quiet" work={() => download(`/payments/${payment.paymentId}/advice`)}>
                    Advice
                  </Act>
                )}
                {takesResults && payment.status === 'PAID' && <Correction payment={payment} />}
                {takesResults && payment.status === 'PENDING' && (
                  <Result path={path} payment={payment} status="PAID" />
                )}
                {takesResults && payment.status !== 'FAILED' && (
                  <Result path={path} payment={payment} status="FAILED" />
                )}
              </>
            ),
          }),
        }}
      />
    </Card>
  );
}

function standingOf(
  { status, isBusy, payments, createdBy, approvedBy, reason, method }: Run,
  userId: string,
): string {
  if (isBusy) return 'The run is being worked through…';
  if (status === 'CANCELLED') return `Cancelled: ${reason ?? ''}`;
  if (approvedBy)
    return `Approved by ${approvedBy.displayName}.${method === 'BANK' ? ' Give the bank its file, and then record what it did.' : ''}`;
  if (payments === 0) return 'This run pays nothing.';
  return createdBy.userId === userId
    ? 'You made this run, so another manager must approve it: one who has not opened, imported, invoiced or alone passed any of its claims, or reported its payment as returned.'
    : `${createdBy.displayName} made this run. It waits for approval.`;
}

export function RunPage({ id }: { id: string }): VNode {
  const path = `/payment-runs/${encodeURIComponent(id)}`;
  const { userId } = useMe();
  return (
    <Loaded from={useApi<Run>(path, ({ data }) => data.isBusy && 1_000)}>
      {({ data: run }) => (
        <Page
          title={`Payment run ${run.runNumber}`}
          note={joined(words(run.method), day(run.date), run.includeFlagged && 'flagged claims are included')}
          tools={
            run.status === 'DRAFT' ? (
              <Decision run={run} path={path} />
            ) : (
              run.status === 'APPROVED' && run.method === 'BANK' && <Results run={run} path={path} />
            )
          }
        >
          <p class="standing">{standingOf(run, userId)}</p>
          <Figures
            of={{
              Claims: String(run.claims),
              Invoiced: run.grossAmount,
              TDS: run.tdsAmount,
              Pays: run.netAmount,
            }}
          />
          {!run.isBusy && run.held > 0 && (
            <Card title={`${counted(run.held, 'claim')} held back`}>
              <List<HeldClaim>
                path={`${path}/held`}
                empty="No claim is held."
                columns={{
                  Claim: ({ requestId, requestNumber, dealerCode }) => (
                    <Named name={requestNumber} to={`/requests/${requestId}`} note={dealerCode} />
                  ),
                  Why: ({ messages, reasons, dealerCode }) => (
                    <>
                      {messages.join(' ')}{' '}
                      {reasons.includes('NO_PAYEE') && (
                        <a href={`#/dealers/${encodeURIComponent(dealerCode)}`}>Add the account</a>
                      )}
                    </>
                  ),
                }}
              />
            </Card>
          )}
          {!run.isBusy && <Payments run={run} path={path} />}
        </Page>
      )}
    </Loaded>
  );
}
