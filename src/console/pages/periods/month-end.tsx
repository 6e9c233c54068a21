import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route, withQuery, type DataOf } from '../../api/routes.ts';
import { counted, day, rupees, today } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { checkFilters } from '../../forms/filters.tsx';
import { Form } from '../../forms/form.tsx';
import { go, usePlace } from '../../hooks/location.ts';
import { monthEndPage } from '../../links.ts';
import { Downloads } from '../../parts/buttons.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Card, Figures, Named, Page, Table } from '../../parts/layout.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { Empty, List, Loaded } from '../../parts/states.tsx';
import { endOfMonthBefore, isEndOfMonth } from '../../periods.ts';
import { History, Reopen, type Periods } from './history.tsx';

type OpenItems = DataOf<'GET /periods/open-items'>;

const AnotherDay = ({ through }: { through: string }): VNode => (
  <Opener label="Choose another day">
    <Form<{ through: string }>
      initial={{ through }}
      label="Show it"
      isHarmless
      submit={async ({ body }) => {
        await checkFilters(route('GET /periods/open-items', body));
        go(monthEndPage(body.through));
        return undefined;
      }}
    >
      {(field) => <Field name={field('through')} label="Last day of the period" kind="date" />}
    </Form>
  </Opener>
);

const Close = ({ items, etag }: { items: OpenItems; etag: string }): VNode => {
  const { through, notInvoiced, unreported, drafts } = items;
  return (
    <CommandButton
      opener="Close the period"
      title={`Close the books through ${day(through)}`}
      look="primary"
      to={route('POST /periods/close')}
      etag={etag}
      fixed={{ through }}
      cautionsOf={() => [
        !isEndOfMonth(through) && `${day(through)} is not the last day of a month.`,
        unreported.payments > 0 &&
          `The result of ${counted(unreported.payments, 'payment')} is not reported. Reported later, it is booked in the next period.`,
        drafts.runCount > 0 &&
          `${counted(drafts.runCount, 'draft run')} of this period will be booked in the next.`,
      ]}
      done={({ data }) => (data.closingThrough ? 'The close has begun' : 'The period is closed')}
    >
      <p>
        This accrues {rupees(notInvoiced.amount)} for {counted(notInvoiced.claims, 'claim')}, and reverses
        that on the next day. Whatever is recorded later with a date up to {day(through)} is then booked in
        the next period. Only an administrator can reopen it.
      </p>
    </CommandButton>
  );
};

const OpenRuns = ({ title, of: { runs, runCount } }: { title: string; of: OpenItems['drafts'] }): VNode => (
  <Card title={title}>
    {runCount === 0 ? (
      <Empty>There are none.</Empty>
    ) : (
      <Table
        rows={runs}
        keyOf={({ runId }) => runId}
        columns={{
          Run: ({ runId, runNumber, date }) => (
            <Named name={runNumber} to={`/payments/${runId}`} note={day(date)} />
          ),
          Payments: ({ payments }) => String(payments),
          Amount: ({ amount }) => amount,
        }}
      />
    )}
    {runCount > runs.length && <p>These are the oldest of {counted(runCount, 'run')}.</p>}
  </Card>
);

/** A scheduled report names no day, so that each sending has the accruals of its own day. */
const Exports = ({ asOf }: { asOf: string }): VNode => (
  <Downloads
    look="quiet"
    of={route('GET /accruals/export', { asOf })}
    scheduled={route('GET /accruals/export')}
  />
);

const Accruals = ({ asOf, title }: { asOf: string; title: string }): VNode => (
  <Card title={title} tools={<Exports asOf={asOf} />}>
    <List
      of={route('GET /accruals', { asOf })}
      keyOf={({ requestId }) => requestId}
      empty="No approved claim lacked its invoice on this day."
      columns={{
        Claim: ({ requestId, requestNumber, budgetCode }) => (
          <Named name={requestNumber} to={`/requests/${requestId}`} note={budgetCode} />
        ),
        Dealer: ({ dealerName, dealerCode }) => <Named name={dealerName} note={dealerCode} />,
        Approved: ({ approvedOn }) => day(approvedOn),
        'Without GST': ({ amount }) => amount,
      }}
    />
  </Card>
);

function Period({ periods, through }: { periods: Periods; through: string }): VNode {
  const { closedThrough, closingThrough, etag } = periods;
  const isClosed = through <= (closedThrough ?? '');
  const isOver = through < today();
  return (
    <Loaded from={useApi(route('GET /periods/open-items', { through }))}>
      {({ data: items }) => (
        <>
          <Card
            title={`${isClosed ? 'Closed' : 'Still open'} on ${day(through)}`}
            tools={
              <>
                <AnotherDay through={through} />
                {!isClosed && isOver && !closingThrough && (
                  <Permitted to="periods.close">
                    <Close items={items} etag={etag} />
                  </Permitted>
                )}
              </>
            }
          >
            <Figures
              of={{
                [`${counted(items.unreported.payments, 'result')} not reported`]: items.unreported.amount,
                [counted(items.drafts.runCount, 'draft run')]: items.drafts.amount,
                [`${counted(items.notInvoiced.claims, 'claim')} not invoiced`]: items.notInvoiced.amount,
              }}
            />
            {!isOver && <p>This day can be closed once it is over.</p>}
            {isClosed && <a href={`#${withQuery('/registers', { to: through })}`}>See the registers</a>}
          </Card>
          <OpenRuns title="Results not reported" of={items.unreported} />
          <OpenRuns title="Draft runs" of={items.drafts} />
          <Accruals asOf={through} title={isClosed ? 'Accruals' : 'Claims not invoiced'} />
        </>
      )}
    </Loaded>
  );
}

const UnderWay = ({ through, accruals }: { through: string; accruals: number }): VNode => (
  <p class="notice warn" role="status">
    The close through {day(through)} is under way, with {counted(accruals, 'accrual')} booked so far. It goes
    on if you leave this page. If that number stands still, ask an administrator to look at the background
    jobs.
  </p>
);

export function MonthEnd(): VNode {
  const { through = endOfMonthBefore(today()) } = usePlace().query;
  const periods = useApi(route('GET /periods'), {
    pollMs: ({ data }) => data.closingThrough !== null && 1_000,
  });
  const known = periods.data?.data;
  return (
    <Page
      title="Month end"
      note={
        known && (known.closedThrough ? `Closed through ${day(known.closedThrough)}` : 'No day is closed')
      }
      tools={
        known && (
          <Permitted to="periods.reopen">
            <Reopen periods={known} />
          </Permitted>
        )
      }
    >
      <Loaded from={periods}>
        {({ data }) => (
          <>
            {data.closingThrough && (
              <UnderWay through={data.closingThrough} accruals={data.history[0]?.accruals ?? 0} />
            )}
            <Period periods={data} through={through} />
            <History periods={data} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
