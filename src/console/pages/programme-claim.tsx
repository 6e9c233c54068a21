import type { VNode } from 'preact';
import type { Claim, Programme } from '../api/types.ts';
import { rupees } from '../format.ts';
import { useForm } from '../hooks/form.ts';
import { useApi } from '../hooks/loading.ts';
import { go } from '../hooks/location.ts';
import { Field, Form } from '../parts/form.tsx';
import { Page } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';

export const describeRules = (
  { sharePercent, cap, needsReceipts }: Omit<Programme['activities'][number], 'activityType'>,
  { categories, claimWithinDays }: Pick<Programme, 'categories' | 'claimWithinDays'>,
): string =>
  [
    `It pays ${sharePercent}% of the costs${cap === null ? '' : `, up to ${rupees(cap)}`}.`,
    categories && `It pays for ${categories.join(', ')}.`,
    needsReceipts && 'Each expense needs a receipt.',
    claimWithinDays !== null && `Expenses are due within ${claimWithinDays} days.`,
  ]
    .filter(Boolean)
    .join(' ');

function ProgrammeForm({ programmes }: { programmes: Programme[] }): VNode {
  const form = useForm('new programme claim');
  const programme =
    programmes.find(({ programmeCode }) => programmeCode === form.get('programmeCode')) ?? programmes[0];
  const activity =
    programme?.activities.find(({ activityType }) => activityType === form.get('activityType')) ??
    programme?.activities[0];
  if (!programme || !activity) return <Empty>No programme is open to you now.</Empty>;
  async function submit(): Promise<void> {
    const body = {
      title: form.get('title'),
      programmeCode: programme?.programmeCode,
      activityType: activity?.activityType,
      activityDate: form.given('activityDate'),
    };
    go(`/requests/${(await form.send<Claim>({ path: '/dealer-claims', body })).data.requestId}`);
  }
  return (
    <Form form={form} label="Open the claim" submit={submit}>
      <Field name="title" label="Title" />
      <div class="fields">
        <Field
          name="programmeCode"
          label="Programme"
          options={programmes.map(({ programmeCode, name }) => [programmeCode, name])}
        />
        <Field
          name="activityType"
          label="Activity"
          options={programme.activities.map(({ activityType }) => [activityType, activityType])}
        />
        <Field name="activityDate" label="Date of the activity" kind="date" hint="Optional" />
      </div>
      <p class="muted">
        {programme.available !== null && `You have ${rupees(programme.available)} left. `}
        {describeRules(activity, programme)}
      </p>
    </Form>
  );
}

/** A dealer opens its own claim, under one of the programmes that are open to it. */
export const NewProgrammeClaim = (): VNode => (
  <Page title="New claim">
    <div class="card narrow">
      <Loaded from={useApi<Programme[]>('/programmes?limit=200')}>
        {({ data }) => <ProgrammeForm programmes={data} />}
      </Loaded>
    </div>
  </Page>
);
