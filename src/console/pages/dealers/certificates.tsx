import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route, type DataOf } from '../../api/routes.ts';
import { day } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, Rows } from '../../forms/fields.tsx';
import { useMe } from '../../hooks/me.ts';
import { Card, Named, Table } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';

type Certificate = DataOf<'GET /dealers/code/:dealerCode/tds-certificates'>['certificates'][number];

export function CertificatesCard({ dealerCode }: { dealerCode: string }): VNode {
  const { can } = useMe();
  return (
    <Card title="Certificates for lower TDS">
      <Loaded from={useApi(route('GET /dealers/code/:dealerCode/tds-certificates', { dealerCode }))}>
        {({ data: { pan, certificates }, etag }) => (
          <>
            <div class="heading">
              <small>
                {pan === null && 'A certificate needs a PAN or a GSTIN, and the dealer has neither.'}
                {pan !== null &&
                  (certificates.length > 0 ? `For all outlets with PAN ${pan}.` : 'None is on record.')}
              </small>
              {can('payees.write') && pan !== null && (
                <CommandButton
                  opener="Edit the certificates"
                  label="Save the certificates"
                  to={route('PUT /dealers/code/:dealerCode/tds-certificates', { dealerCode })}
                  etag={etag}
                  editing={{ certificates }}
                  done="The certificates are saved. Invoices that are recorded already keep their tax"
                >
                  {(field) => (
                    <Rows list={field('certificates')} noun="Certificate">
                      {(row) => (
                        <>
                          <Field name={row('number')} label="Number" />
                          <Field name={row('rate')} label="Rate (%)" kind="number" />
                          <Field name={row('limit')} label="On a value up to (₹)" kind="amount" />
                          <Field name={row('from')} label="From" kind="date" />
                          <Field name={row('to')} label="To" kind="date" />
                        </>
                      )}
                    </Rows>
                  )}
                </CommandButton>
              )}
            </div>
            {certificates.length > 0 && (
              <Table
                rows={certificates}
                columns={{
                  Certificate: ({ number, from, to }) => (
                    <Named name={number} note={`${day(from)} to ${day(to)}`} />
                  ),
                  Rate: ({ rate }) => `${rate}%`,
                  Limit: ({ limit }) => limit,
                  ...(certificates[0]?.used !== null && { Used: ({ used }: Certificate) => used }),
                }}
              />
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}
