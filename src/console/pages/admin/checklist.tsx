import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import type { Accounts, Calendar, Tds, User } from '../../api/types.ts';
import { Badge, Card, Named } from '../../parts/layout.tsx';
import { AdminPage } from './admin-page.tsx';

interface StepProps<T> {
  name: string;
  note: string;
  to: string;
  /** The API path that shows whether the step is done. Without `isDone`, it is done once that list has a row. */
  path: string;
  isDone?: (data: T) => boolean;
}

function Step<T>({
  name,
  note,
  to,
  path,
  isDone = (rows) => (rows as unknown[]).length > 0,
}: StepProps<T>): VNode {
  const answer = useApi<T>(path).data;
  return (
    <li>
      <div>
        <Named name={name} to={to} note={note} />
      </div>
      {answer && <Badge of={isDone(answer.data) ? 'DONE' : 'TO_DO'} />}
    </li>
  );
}

export const Checklist = (): VNode => (
  <AdminPage title="Set-up">
    <Card title="Up to the first claim">
      <ol class="tasks">
        <Step<User[]>
          name="Load your staff"
          note="Those who review, approve and pay. Paying takes two managers."
          to="/imports?kind=staff"
          path="/users?limit=200"
          isDone={(users) => users.filter(({ isDealer }) => !isDealer).length > 1}
        />
        <Step
          name="Load your dealers"
          note="With their GSTINs and bank accounts"
          to="/imports?kind=dealers"
          path="/dealers?limit=1"
        />
        <Step
          name="Set money aside"
          note="A budget, which you can share out among regions or dealers"
          to="/budgets"
          path="/budgets?limit=1"
        />
        <Step
          name="Open a programme"
          note="What dealers may claim, and who reviews it"
          to="/programmes"
          path="/programmes?limit=1"
        />
        <Step
          name="Open the first claim"
          note="Or let a dealer do it"
          to="/new-claim"
          path="/dealer-claims?limit=1"
        />
      </ol>
    </Card>
    <Card title="Before the first payment">
      <ol class="tasks">
        <Step<Tds>
          name="Set the TDS rates"
          note="Until then nothing is withheld"
          to="/admin/tax"
          path="/tds"
          isDone={Boolean}
        />
        <Step<Accounts>
          name="Give the company's bank account"
          note="And your ledgers' names. The company's GSTIN is the server's COMPANY_GSTIN setting."
          to="/admin/tax"
          path="/accounts"
          isDone={({ bank }) => bank !== null}
        />
      </ol>
    </Card>
    <Card title="If you need them">
      <ol class="tasks">
        <Step<Calendar>
          name="Add your holidays"
          note="Deadlines count working hours"
          to="/admin/calendar"
          path="/calendar"
          isDone={({ holidays }) => holidays.length > 0}
        />
        <Step
          name="Change who approves"
          note="The levels of a claim, and templates for other requests"
          to="/admin/templates"
          path="/audit-log?subject=TEMPLATE&limit=1"
        />
        <Step
          name="Load earlier claims"
          note="From the spreadsheet that you kept so far"
          to="/imports?kind=claims"
          path="/dealer-claims?status=APPROVED&limit=1"
        />
        <Step
          name="Tell other systems"
          note="Webhooks call them when something happens"
          to="/admin/webhooks"
          path="/webhooks?limit=1"
        />
        <Step
          name="Make an API key"
          note="For a scheduled job"
          to="/admin/access"
          path="/api-keys?all=true&limit=1"
        />
      </ol>
    </Card>
  </AdminPage>
);
