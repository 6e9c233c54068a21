import type { VNode } from 'preact';
import { ApiError } from '../../api/client.ts';
import { useApi } from '../../api/queries.ts';
import { route, withQuery } from '../../api/routes.ts';
import { day, joined, words } from '../../format.ts';
import { DayFields, Filters } from '../../forms/filters.tsx';
import { useFilters } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { ledgerPage, statementPage } from '../../links.ts';
import { Download, Downloads } from '../../parts/buttons.tsx';
import { Badge, Card, Figures, Named, Page, Table } from '../../parts/layout.tsx';
import { OutletChooser } from '../../parts/outlets.tsx';
import { PayeeCard } from '../../parts/payee.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { CertificatesCard } from './certificates.tsx';
import { DealerDetails } from './details.tsx';
import { HoldAction, HoldNotice } from './hold.tsx';
import { MembersCard } from './members.tsx';

export function DealerPage({ id }: { id: string }): VNode {
  const { isStaff, can } = useMe();
  const input = { ...useFilters<'GET /dealers/code/:dealerCode/statement'>(), dealerCode: id };
  const statement = useApi(route('GET /dealers/code/:dealerCode/statement', input));
  const period = (
    <Filters checkedBy={route('GET /dealers/code/:dealerCode/statement', { dealerCode: id })}>
      {(field) => <DayFields field={field} />}
    </Filters>
  );
  const toLedger = (
    <a class="button" href={`#${withQuery(ledgerPage(id), { from: input.from, to: input.to })}`}>
      Open the ledger
    </a>
  );
  // After a dealer has changed region, its bank account and a later period are still open to its new staff.
  if (statement.error instanceof ApiError && statement.error.code === 'ALL_REGIONS_REQUIRED')
    return (
      <Page
        title={`Statement of ${id}`}
        tools={
          <>
            {toLedger}
            <HoldAction dealerCode={id} />
          </>
        }
      >
        <HoldNotice dealerCode={id} />
        {period}
        <Empty>{statement.error.message}</Empty>
        <PayeeCard dealerCode={id} />
      </Page>
    );
  return (
    <Loaded from={statement}>
      {({
        data: {
          dealer,
          owed,
          invoiced,
          withheld,
          awaitingInvoice,
          allocations,
          claims,
          payments,
          recoveries,
          toRecover,
        },
      }) => (
        <Page
          title={`Statement of ${dealer.dealerName}`}
          note={joined(dealer.dealerCode, dealer.city, dealer.gstin)}
          tools={
            <>
              {toLedger}
              <Downloads
                of={route('GET /dealers/code/:dealerCode/statement/export', input)}
                formats={['pdf', 'xlsx', 'csv']}
              />
            </>
          }
        >
          {isStaff && <HoldNotice dealerCode={id} />}
          <OutletChooser single={{ dealerCode: id, pageOf: statementPage }} />
          {period}
          <Figures
            of={{
              'Owed in all': owed,
              'Invoiced with GST, to be paid': invoiced,
              ...(withheld > 0 && { 'TDS to come off that': withheld }),
              ...(toRecover > 0 && { 'Owed back, to come off payments': toRecover }),
              'To invoice, without GST': awaitingInvoice,
            }}
          />
          {isStaff && <DealerDetails dealer={dealer} />}
          <PayeeCard dealerCode={id} />
          <CertificatesCard dealerCode={id} />
          {can('dealers.write', 'access.read') && <MembersCard dealerCode={id} />}
          {allocations.length > 0 && (
            <Card title="Allocations">
              <Table
                rows={allocations}
                columns={{
                  Budget: ({ name, isClosed, effectiveExpiresOn }) => (
                    <Named
                      name={name}
                      note={
                        isClosed ? 'Closed' : effectiveExpiresOn && `Expires after ${day(effectiveExpiresOn)}`
                      }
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
                totalled={['TDS', 'Recovered', 'Paid']}
                columns={{
                  Payment: ({ date, method, reference, note }) => (
                    <Named name={day(date)} note={joined(note, words(method), reference)} />
                  ),
                  For: ({ requestNumbers, invoiceNumbers }) => (
                    <Named
                      name={requestNumbers.join(', ')}
                      note={invoiceNumbers.length > 0 ? `Invoice ${invoiceNumbers.join(', ')}` : null}
                    />
                  ),
                  TDS: ({ tdsAmount }) => tdsAmount,
                  ...(payments.some(({ recoveredAmount }) => recoveredAmount !== 0) && {
                    Recovered: ({ recoveredAmount }: (typeof payments)[number]) => recoveredAmount,
                  }),
                  Paid: ({ amount }) => amount,
                  Actions: ({ paymentId }) =>
                    paymentId &&
                    !payments.some((line) => line.paymentId === paymentId && line.kind === 'REVERSAL') && (
                      <Download look="quiet" of={route('GET /payments/:paymentId/advice', { paymentId })}>
                        Advice
                      </Download>
                    ),
                }}
              />
            )}
          </Card>
          {(recoveries.length > 0 || toRecover > 0) && (
            <Card
              title="Recoveries"
              tools={<a href={`#${withQuery('/recoveries', { dealerCode: id })}`}>All recoveries</a>}
            >
              {recoveries.length === 0 ? (
                <Empty>None changed in this time.</Empty>
              ) : (
                <Table
                  rows={recoveries}
                  columns={{
                    Recovery: ({ recoveryId, recoveryNumber, date }) => (
                      <Named name={recoveryNumber} to={`/recoveries/${recoveryId}`} note={day(date)} />
                    ),
                    What: ({ note }) => note,
                    'Owed back': ({ amount }) => amount,
                  }}
                />
              )}
            </Card>
          )}
          <Card title="Claims">
            {claims.length === 0 ? (
              <Empty>No claim was opened in this time.</Empty>
            ) : (
              <Table
                rows={claims}
                totalled={["Company's share", 'Invoiced with GST', 'TDS']}
                columns={{
                  Claim: ({ title, requestId, requestNumber, openedOn }) => (
                    <Named
                      name={title}
                      to={`/requests/${requestId}`}
                      note={joined(requestNumber, day(openedOn))}
                    />
                  ),
                  "Company's share": ({ budgetTracking }) => budgetTracking.payableAmount || null,
                  Invoice: ({ invoiceNumber }) => invoiceNumber,
                  'Invoiced with GST': ({ invoiceTotal }) => invoiceTotal,
                  TDS: ({ tdsAmount }) => tdsAmount,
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
