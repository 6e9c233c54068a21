import type { VNode } from 'preact';
import { listEntry } from '../../api/comma-lists.ts';
import { useApi } from '../../api/queries.ts';
import { route, withQuery } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import { Field } from '../../forms/fields.tsx';
import { checkFilters, DATE_BASES, DayFields, Filters, KnownFilter } from '../../forms/filters.tsx';
import { Form, type Submission } from '../../forms/form.tsx';
import { DealerField } from '../../forms/pickers.tsx';
import { go, usePlace } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { Act } from '../../parts/buttons.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Page, Tabs } from '../../parts/layout.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { PERIODS, type Days } from '../../periods.ts';
import { ApprovedAndSpent, Categories, Statuses, UseByProgramme, UseByRegion } from './groups.tsx';
import { Headline } from './headline.tsx';
import { SpendByMonth } from './months.tsx';
import { Lapsing, Unpaid, Waiting } from './today.tsx';
import { Turnaround } from './turnaround.tsx';
import { daysInWords, useView } from './view.ts';

function PeriodPicker(): VNode {
  const { path, query } = usePlace();
  const { period, days } = useView();
  const pageOf = (chosen: Days | { period: string }): string =>
    withQuery(path, { ...query, period: null, from: null, to: null, ...chosen });
  async function show({ body }: Submission<Days>): Promise<undefined> {
    await checkFilters(route('GET /kpis/ageing', body));
    go(pageOf((body.from ?? body.to) ? body : { period: 'all' }));
  }
  return (
    <div class="periods">
      <Tabs
        label="Period"
        of={Object.entries(PERIODS).map(([name, label]) => [pageOf({ period: name }), label])}
        current={period ? pageOf({ period }) : ''}
      />
      <Opener look="quiet" label="Other days">
        <Form<Days> initial={days} label="Show" isHarmless submit={show}>
          {(field) => (
            <div class="fields">
              <DayFields field={field} />
            </div>
          )}
        </Form>
      </Opener>
    </div>
  );
}

const ClaimCards = (): VNode => (
  <>
    <Filters checkedBy={route('GET /kpis/waiting')}>
      {(field) => (
        <>
          <Field name={field('dateBasis')} label="Count a claim when it was" options={DATE_BASES} />
          <KnownFilter name={field('region')} label="Region" among="regions" />
          <KnownFilter name={field('state')} label="State" among="states" />
          <DealerField name={field('dealerCode')} label="Dealer" spell={listEntry} />
          <KnownFilter name={field('activityType')} label="Activity" among="activityTypes" isOpenEnded />
          <Field name={field('programmeCode')} label="Programme code" />
          <Field
            name={field('budgetCode')}
            label="Budget code"
            hint="Without the budgets and allocations below it"
          />
        </>
      )}
    </Filters>
    <Headline />
    <SpendByMonth />
    <div class="grid even">
      <UseByRegion />
      <UseByProgramme />
    </div>
    <h2 class="section">As of today</h2>
    <div class="grid even">
      <Waiting />
      <Unpaid />
      <Permitted to="budgets.read">
        <Lapsing />
      </Permitted>
    </div>
    <h2 class="section">More about the period</h2>
    <div class="grid even">
      <ApprovedAndSpent />
      <Categories />
      <Statuses />
      <Permitted to="turnaround.read">
        <Turnaround />
      </Permitted>
    </div>
  </>
);

/** A company that only runs approvals has no claims, and so no money to show. */
function CardsWithoutClaims(): VNode {
  const { can } = useMe();
  return (
    <>
      {can('turnaround.read') ? <Turnaround /> : <Empty>There are no claims yet.</Empty>}
      {can('budgets.read') && <Lapsing />}
    </>
  );
}

export function Dashboard(): VNode {
  const { days, before, query } = useView();
  const anyClaim = useApi(route('GET /dealer-claims', { limit: 1 }));
  const hasClaims = anyClaim.data !== undefined && anyClaim.data.data.length > 0;
  const note = `${daysInWords(days)}${hasClaims && before ? `, against ${daysInWords(before)}` : ''}.`;
  const recount = (
    <Act
      done="The figures are being counted again"
      work={() => send({ to: route('POST /kpis/refresh'), etag: null })}
    >
      Count again
    </Act>
  );
  return (
    <Page
      title="Dashboard"
      note={hasClaims ? `${note} A claim counts when it was ${query.dateBasis ?? 'opened'}.` : note}
      tools={useMe().can('system.write') && recount}
    >
      <PeriodPicker />
      <Loaded from={anyClaim}>{() => (hasClaims ? <ClaimCards /> : <CardsWithoutClaims />)}</Loaded>
    </Page>
  );
}
