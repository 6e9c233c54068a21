import type { VNode } from 'preact';
import { download, withQuery } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import type { Dealer, Statement } from '../api/types.ts';
import { day, joined, words } from '../format.ts';
import { DayFields, Filters } from '../forms/filters.tsx';
import { usePlace } from '../hooks/location.ts';
import { useMe } from '../hooks/me.ts';
import { Badge, Card, Figures, Named, Page, Table } from '../parts/layout.tsx';
import { PayeeCard } from '../parts/payee.tsx';
import { Act, Downloads, Empty, List, Loaded } from '../parts/states.tsx';

export function Dealers(): VNode {
  const { isManager, isAdmin } = useMe();
  const pageOf = (dealerCode: string): string =>
    isManager ? `/dealers/${encodeURIComponent(dealerCode)}` : withQuery('/claims', { dealerCode });
  return (
    <Page
      title="Dealers"
      tools={
        isAdmin && (
          <a class="button primary" href="#/imports?kind=dealers">
            Add or change from a file
          </a>
        )
      }
    >
      <Filters search="Search by code, name or city" />
      <div class="card">
        <List<Dealer>
          path={withQuery('/dealers', usePlace().query)}
          empty="No dealer matches."
          columns={{
            Dealer: ({ dealerName, dealerCode }) => (
              <Named name={dealerName} to={dealerCode && pageOf(dealerCode)} note={dealerCode} />
            ),
            Place: ({ city, state, region }) => joined(city, state, region),
            Contact: ({ email, phone }) => <Named name={email} note={phone} />,
            GSTIN: ({ gstin }) => gstin,
          }}
        />
      </div>
    </Page>
  );
}

export function DealerPage({ id }: { id: string }): VNode {
  const { query } = usePlace();
  const path = `/dealers/code/${encodeURIComponent(id)}/statement`;
  return (
    <Loaded from={useApi<Statement>(withQuery(path, query))}>
      {({ data: { dealer, owed, invoiced, awaitingInvoice, allocations, claims, payments } }) => (
        <Page
          title={`Statement of ${dealer.dealerName}`}
          note={joined(dealer.dealerCode, dealer.city, dealer.gstin)}
          tools={<Downloads path={withQuery(`${path}/export`, query)} formats={['pdf', 'xlsx', 'csv']} />}
        >
          <Filters>
            <DayFields />
          </Filters>
          <Figures
            of={{
              'Owed in all': owed,
              'Invoiced, to be paid': invoiced,
              'Approved, to invoice': awaitingInvoice,
            }}
          />
          <PayeeCard dealerCode={id} />
          {allocations.length > 0 && (
            <Card title="Allocations">
              <Table
                rows={allocations}
                columns={{
                  Budget: ({ name, effectiveExpiresOn }) => (
                    <Named
                      name={name}
                      note={effectiveExpiresOn && `Expires after ${day(effectiveExpiresOn)}`}
                    />
                  ),
                  Amount: ({ amount }) => amount,
                  Reserved: ({ reserved }) => reserved,
                  Spent: ({ spent }) => spent,
                  Left: ({ available }) => available,
                }}
              />
            </Card>
          )}
          <Card title="Payments">
            {payments.length === 0 ? (
              <Empty>Nothing was paid in this time.</Empty>
            ) : (
              <Table
                rows={payments}
                columns={{
                  Payment: ({ date, method, reference, note }) => (
                    <Named name={day(date)} note={joined(note, words(method), reference)} />
                  ),
                  For: ({ requestNumbers }) => requestNumbers.join(', '),
                  TDS: ({ tdsAmount }) => tdsAmount,
                  Paid: ({ amount }) => amount,
                  Actions: ({ paymentId }) =>
                    paymentId &&
                    !payments.some((line) => line.paymentId === paymentId && line.kind === 'REVERSAL') && (
                      <Act look="quiet" work={() => download(`/payments/${paymentId}/advice`)}>
                        Advice
                      </Act>
                    ),
                }}
              />
            )}
          </Card>
          <Card title="Claims">
            {claims.length === 0 ? (
              <Empty>No claim was opened in this time.</Empty>
            ) : (
              <Table
                rows={claims}
                columns={{
                  Claim: ({ title, requestId, requestNumber, openedOn }) => (
                    <Named
                      name={title}
                      to={`/requests/${requestId}`}
                      note={joined(requestNumber, day(openedOn))}
                    />
                  ),
                  Payable: ({ budgetTracking }) => budgetTracking.payableAmount || null,
                  Status: ({ status, settlementState, expectedPaymentDate }) => (
                    <>
                      <Badge of={settlementState === 'NOT_DUE' ? status : settlementState} />
                      <small>{expectedPaymentDate && `Expected by ${day(expectedPaymentDate)}`}</small>
                    </>
                  ),
                }}
              />
            )}
          </Card>
        </Page>
      )}
    </Loaded>
  );
}
