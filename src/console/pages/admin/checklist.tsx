import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route, type Address, type AnswerOf, type RouteName } from '../../api/routes.ts';
import { useMe } from '../../hooks/me.ts';
import { Badge, Card, Named } from '../../parts/layout.tsx';
import { Loaded } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';
import { JobTroubles } from './job-troubles.tsx';

interface StepProps<Name extends RouteName> {
  name: string;
  note: string;
  to: string;
  /** What shows whether the step is done. Without `isDone`, it is done once that list has a row. */
  shownBy: Address<Name>;
  isDone?: (answer: AnswerOf<Name>) => boolean;
}

const hasRows = (answer: object): boolean =>
  'data' in answer && Array.isArray(answer.data) && answer.data.length > 0;

const Step = <Name extends RouteName & `GET ${string}`>({
  name,
  note,
  to,
  shownBy,
  isDone = hasRows,
}: StepProps<Name>): VNode => (
  <li>
    <div>
      <Named name={name} to={to} note={note} />
    </div>
    <Loaded from={useApi(shownBy)} isQuiet>
      {(answer) => <Badge of={isDone(answer) ? 'DONE' : 'TO_DO'} />}
    </Loaded>
  </li>
);

const Staff = ({ note }: { note: string }): VNode => (
  <Step
    name="Load your staff"
    note={note}
    to="/imports?kind=staff"
    shownBy={route('GET /users', { limit: 200 })}
    isDone={({ data }) => data.filter(({ kind }) => kind === 'STAFF').length > 1}
  />
);

const Templates = ({ note }: { note: string }): VNode => (
  <Step
    name="Change who approves"
    note={note}
    to="/admin/templates"
    shownBy={route('GET /audit-log', { subject: 'TEMPLATE', limit: 1 })}
  />
);

const Holidays = (): VNode => (
  <Step
    name="Add your holidays"
    note="Deadlines count working hours"
    to="/admin/calendar"
    shownBy={route('GET /calendar')}
    isDone={({ data }) => data.holidays.length > 0}
  />
);

const OtherSystems = (): VNode => (
  <>
    <Step
      name="Tell other systems"
      note="Webhooks call them when something happens"
      to="/admin/webhooks"
      shownBy={route('GET /webhooks', { limit: 1 })}
    />
    <Step
      name="Make an API key"
      note="For a scheduled job"
      to="/admin/access"
      shownBy={route('GET /api-keys', { all: true, limit: 1 })}
    />
  </>
);

const StepsForApprovals = (): VNode => (
  <>
    <Card title="Up to the first request">
      <ol class="tasks">
        <Staff note="Those who ask and approve, each with their manager" />
        <Step
          name="Open the first request"
          note="Anyone on the staff can"
          to="/new-request"
          shownBy={route('GET /workflows', { limit: 1 })}
        />
      </ol>
    </Card>
    <Card title="If you need them">
      <ol class="tasks">
        <Holidays />
        <Templates note="A template gives a kind of request its levels and fields" />
        <OtherSystems />
      </ol>
    </Card>
    <Card title="If you pay dealers' claims">
      <p>
        <a href="#/imports?kind=dealers">Load your dealers</a>. The first one brings the pages and steps for
        claims and their money. Approvals need none of them.
      </p>
    </Card>
  </>
);

const StepsForClaims = (): VNode => (
  <>
    <Card title="Up to the first claim">
      <ol class="tasks">
        <Staff note="Those who review, approve and pay. Paying takes two people." />
        <Step
          name="Load your dealers"
          note="With their GSTINs and bank accounts"
          to="/imports?kind=dealers"
          shownBy={route('GET /dealers', { limit: 1 })}
        />
        <Step
          name="Set money aside"
          note="A budget, which you can share out among regions or dealers"
          to="/budgets"
          shownBy={route('GET /budgets', { limit: 1 })}
        />
        <Step
          name="Open a programme"
          note="What dealers may claim, and who reviews it"
          to="/programmes"
          shownBy={route('GET /programmes', { limit: 1 })}
        />
        <Step
          name="Open the first claim"
          note="Or let a dealer do it"
          to="/new-claim"
          shownBy={route('GET /dealer-claims', { limit: 1 })}
        />
      </ol>
    </Card>
    <Card title="Before the first payment">
      <ol class="tasks">
        <Step
          name="Give the company's name and GST registrations"
          note="Dealers make their invoices out to them"
          to="/admin/company"
          shownBy={route('GET /company')}
          isDone={({ data }) => data.name !== null && data.registrations.length > 0}
        />
        <Step
          name="Set the TDS rates"
          note="Until then nothing is withheld"
          to="/admin/tax"
          shownBy={route('GET /tds')}
          isDone={({ data }) => data !== null}
        />
        <Step
          name="Give the company's bank account"
          note="And your ledgers' names"
          to="/admin/tax"
          shownBy={route('GET /accounts')}
          isDone={({ data }) => data.bank !== null}
        />
      </ol>
    </Card>
    <Card title="If you need them">
      <ol class="tasks">
        <Holidays />
        <Templates note="The levels of a claim, and templates for other requests" />
        <Step
          name="Load earlier claims"
          note="From the spreadsheet that you kept so far"
          to="/imports?kind=claims"
          shownBy={route('GET /dealer-claims', { status: 'APPROVED', limit: 1 })}
        />
        <OtherSystems />
      </ol>
    </Card>
  </>
);

export const Checklist = (): VNode => (
  <AdminPage title="Set-up">
    <JobTroubles />
    {useMe().hasDealers ? <StepsForClaims /> : <StepsForApprovals />}
  </AdminPage>
);
