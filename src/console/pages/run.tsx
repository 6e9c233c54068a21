import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { download, send } from '../api/client.ts';
import type { HeldClaim, Payment, Run } from '../api/types.ts';
import { day, rupees, words } from '../format.ts';
import { useForm } from '../hooks/form.ts';
import { useApi, usePages } from '../hooks/loading.ts';
import { useMe } from '../hooks/me.ts';
import { Field, Form } from '../parts/form.tsx';
import { Badge, Card, Figures, Page, RequestLink, Table } from '../parts/layout.tsx';
import { Act, Loaded, Paged } from '../parts/states.tsx';

interface Props {
  run: Run;
  path: string;
  reload: () => void;
}

function Decision({ run, path, reload }: Props): VNode {
  const approval = useForm(null);
  const cancellation = useForm(null);
  const mayApprove = useMe().userId !== run.createdBy.userId && run.payments > 0;
  return (
    <Card title="Decision">
      {mayApprove ? (
        <Form
          form={approval}
          label={`Approve ${rupees(run.netAmount)}`}
          submit={() => approval.send({ path: `${path}/approve` }).then(reload)}
        />
      ) : (
        <p class="muted">
          {run.payments > 0
            ? 'You made this run, so someone else must approve it.'
            : 'This run pays nothing.'}
        </p>
      )}
      <details>
        <summary>Cancel it instead</summary>
        <Form
          form={cancellation}
          label="Cancel the run"
          isDanger
          submit={() =>
            cancellation
              .send({ path: `${path}/cancel`, body: { reason: cancellation.get('reason') } })
              .then(reload)
          }
        >
          <Field name="reason" label="Reason" />
        </Form>
      </details>
    </Card>
  );
}

function Bank({ path, reload }: Props): VNode {
  const form = useForm(null);
  async function upload(input: HTMLInputElement): Promise<void> {
    const body = new FormData();
    body.set('file', input.files?.[0] ?? '');
    input.value = '';
    await send({ path: `${path}/results/import`, body }).then(reload);
  }
  return (
    <Card
      title="Bank"
      tools={['csv', 'pain.001'].map((format) => (
        <Act key={format} work={() => download(`${path}/bank-file?format=${format}`)}>
          Download {format === 'csv' ? 'CSV' : format}
        </Act>
      ))}
    >
      <label class="field">
        The bank's results, with the columns paymentId and status
        <input
          type="file"
          accept=".csv,.xlsx"
          onChange={({ currentTarget }) => void form.attempt(() => upload(currentTarget))}
        />
      </label>
      {form.error && (
        <p class="notice bad" role="alert">
          {form.error.message}
        </p>
      )}
    </Card>
  );
}

function Payments({ run, path, reload }: Props): VNode {
  const report = ({ paymentId, dealerName }: Payment, status: string): VNode => (
    <Act
      isQuiet
      work={async () => {
        if (
          status === 'FAILED' &&
          !confirm(`Did the payment to ${dealerName} fail? Its claims will be owed again.`)
        )
          return;
        await send({ path: `${path}/results`, body: { results: [{ paymentId, status }] } }).then(reload);
      }}
    >
      {words(status)}
    </Act>
  );
  const takesResults = run.status === 'APPROVED' && run.method === 'BANK';
  return (
    <Card title="Payments">
      <Paged from={usePages<Payment>(`${path}/payments`, run)} empty="There is no payment.">
        {(rows) => (
          <Table
            rows={rows}
            columns={{
              Dealer: ({ dealerName, dealerCode, payee, cautions }) => (
                <>
                  {dealerName}
                  {cautions.map((caution) => (
                    <small key={caution} class="fault">
                      {caution}
                    </small>
                  ))}
                  <small>
                    {[dealerCode, payee?.accountName, payee?.accountNumber, payee?.ifsc]
                      .filter(Boolean)
                      .join(' · ')}
                  </small>
                </>
              ),
              Claims: ({ invoices }) =>
                invoices.map(({ requestId, requestNumber }) => (
                  <div key={requestId}>
                    <a href={`#/requests/${requestId}`}>{requestNumber}</a>
                  </div>
                )),
              Gross: ({ grossAmount }) => grossAmount,
              TDS: ({ tdsAmount }) => tdsAmount,
              Net: ({ netAmount }) => netAmount,
              Status: ({ status, reference }) => (
                <>
                  <Badge of={status} />
                  <small>{reference}</small>
                </>
              ),
              ...(takesResults && {
                Report: (payment: Payment) => (
                  <>
                    {payment.status === 'PENDING' && report(payment, 'PAID')}
                    {payment.status !== 'FAILED' && report(payment, 'FAILED')}
                  </>
                ),
              }),
            }}
          />
        )}
      </Paged>
    </Card>
  );
}

const Held = ({ run, path }: Props): VNode => (
  <Card title="Held">
    <Paged from={usePages<HeldClaim>(`${path}/held`, run)} empty="No claim is held.">
      {(rows) => (
        <Table
          rows={rows}
          columns={{
            Claim: ({ requestId, requestNumber, dealerCode }) => (
              <RequestLink requestId={requestId} title={requestNumber} note={dealerCode} />
            ),
            Why: ({ messages }) => messages.join(' '),
          }}
        />
      )}
    </Paged>
  </Card>
);

export function RunPage({ id }: { id: string }): VNode {
  const path = `/payment-runs/${id}`;
  const loading = useApi<Run>(path);
  useEffect(() => {
    const timer = loading.value?.data.isBusy ? setTimeout(loading.reload, 1_000) : undefined;
    return () => clearTimeout(timer);
  }, [loading.value]);
  return (
    <Loaded from={loading}>
      {({ data: run }) => {
        const props = { run, path, reload: loading.reload };
        const people = [
          `made by ${run.createdBy.displayName}`,
          run.approvedBy && `approved by ${run.approvedBy.displayName}`,
          run.reason,
        ];
        return (
          <Page title={`Payment run ${run.runNumber}`} tools={<Badge of={run.status} />}>
            <p class="muted">
              {[
                words(run.method),
                day(run.date),
                ...people,
                run.includeFlagged && 'flagged claims are included',
              ]
                .filter(Boolean)
                .join(' · ')}
            </p>
            <Figures
              of={{
                Claims: String(run.claims),
                Gross: run.grossAmount,
                TDS: run.tdsAmount,
                Net: run.netAmount,
              }}
            />
            {run.status === 'DRAFT' && <Decision {...props} />}
            {run.status === 'APPROVED' && run.method === 'BANK' && <Bank {...props} />}
            {run.held > 0 && <Held {...props} />}
            <Payments {...props} />
          </Page>
        );
      }}
    </Loaded>
  );
}
