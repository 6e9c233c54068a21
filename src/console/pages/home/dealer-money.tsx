import type { VNode } from 'preact';
import { useApi, usePages } from '../../api/queries.ts';
import { route, withQuery } from '../../api/routes.ts';
import type { Programme } from '../../api/types.ts';
import { day, joined, rupees } from '../../format.ts';
import { useMe } from '../../hooks/me.ts';
import { statementPage } from '../../links.ts';
import { Card, Figures, Named, Table } from '../../parts/layout.tsx';
import { useOutlet, type Outlet } from '../../parts/outlets.tsx';
import { Loaded, Paged } from '../../parts/states.tsx';
import { describeShare, describeTerms, describeTiers } from '../../programme-rules.ts';

function OpenProgramme({ programme }: { programme: Programme }): VNode {
  const { can } = useMe();
  const outlet = useOutlet();
  const { programmeCode, name, available, expiresOn, to, activities } = programme;
  return (
    <li>
      <div class="heading">
        <div>
          <strong>
            {name}
            {available !== null && `: ${rupees(available)} left`}
          </strong>
          <small>
            {joined(`Open until ${day(to)}`, expiresOn && `what is left expires after ${day(expiresOn)}`)}
          </small>
        </div>
        {can('requests.act') && outlet?.access !== 'READ' && (
          <a
            class="button"
            href={`#${withQuery('/new-claim', { programmeCode, dealerCode: outlet?.dealerCode })}`}
          >
            Claim<span class="unseen"> under {name}</span>
          </a>
        )}
      </div>
      {activities.map((activity) => (
        <div key={activity.activityType}>
          {activity.activityType}: {describeShare(activity)}
        </div>
      ))}
      <small>{describeTerms(programme)}</small>
      {programme.accrual && <small>{describeTiers(programme.accrual)}</small>}
    </li>
  );
}

const WhenPaid = ({ dealerCode }: { dealerCode: string }): VNode => (
  <Card title="When you are paid" tools={<a href={`#${statementPage(dealerCode)}`}>Your statement</a>}>
    <Loaded from={useApi(route('GET /dealers/code/:dealerCode/statement', { dealerCode }))}>
      {({ data: { claims, invoiced, awaitingInvoice, toRecover } }) => (
        <>
          <Figures of={{ 'Invoiced, to be paid': invoiced, 'Approved, to invoice': awaitingInvoice }} />
          {toRecover > 0 && (
            <p class="notice warn">
              You owe {rupees(toRecover)} back, which comes off your next payments.{' '}
              <a href={`#${withQuery('/recoveries', { status: 'OPEN', dealerCode })}`}>See why</a>
            </p>
          )}
          <ul class="tasks">
            {claims
              .filter(({ expectedPaymentDate }) => expectedPaymentDate)
              .map(({ requestId, title, invoiceNumber, invoiceTotal, expectedPaymentDate }) => (
                <li key={requestId}>
                  <div>
                    <Named
                      name={title}
                      to={`/requests/${requestId}`}
                      note={`Invoice ${invoiceNumber ?? ''}`}
                    />
                  </div>
                  <div class="money">
                    <strong>{rupees(invoiceTotal ?? 0)}</strong>
                    <small>Expected by {day(expectedPaymentDate ?? '')}</small>
                  </div>
                </li>
              ))}
          </ul>
        </>
      )}
    </Loaded>
  </Card>
);

/** What is owed does not depend on the days asked for, so this asks for none that has claims. */
const Owed = ({ dealerCode }: Outlet): VNode => (
  <Loaded
    from={useApi(
      route('GET /dealers/code/:dealerCode/statement', { dealerCode, from: '2000-01-01', to: '2000-01-01' }),
    )}
  >
    {({ data }) => rupees(data.owed)}
  </Loaded>
);

const OwedToOutlets = (): VNode => (
  <Card title="What your outlets are owed">
    <Table
      rows={useMe().outlets}
      keyOf={({ dealerCode }) => dealerCode}
      columns={{
        Outlet: ({ dealerName, dealerCode, access }) => (
          <Named
            name={dealerName}
            to={statementPage(dealerCode)}
            note={joined(dealerCode, access === 'READ' && 'you only read')}
          />
        ),
        Owed: (outlet) => <Owed {...outlet} />,
      }}
    />
  </Card>
);

/** Answers a dealer's two questions: what can I claim, and when am I paid? */
export function DealerMoney(): VNode {
  const outlet = useOutlet();
  return (
    <div class="grid">
      <Card title="What you can claim">
        <Paged
          from={usePages(route('GET /programmes', { dealerCode: outlet?.dealerCode }))}
          empty="No programme is open to you now."
        >
          {(programmes) => (
            <ul class="feed">
              {programmes.map((programme) => (
                <OpenProgramme key={programme.programmeCode} programme={programme} />
              ))}
            </ul>
          )}
        </Paged>
      </Card>
      {outlet ? <WhenPaid dealerCode={outlet.dealerCode} /> : <OwedToOutlets />}
    </div>
  );
}
