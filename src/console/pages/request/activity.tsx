import type { VNode } from 'preact';
import type { Activity } from '../../api/types.ts';
import { rupees, time } from '../../format.ts';
import { useForm } from '../../hooks/form.ts';
import { usePages } from '../../hooks/loading.ts';
import { useMe } from '../../hooks/me.ts';
import { Field, Form } from '../../parts/form.tsx';
import { Badge, Card } from '../../parts/layout.tsx';
import { Paged } from '../../parts/states.tsx';
import type { OpenRequest } from './open-request.ts';

interface LineChange {
  description: string;
  amount: number;
  after: { approvedAmount: number | null; isApproved: boolean | null };
}

function Entry({
  activity: { type, message, remarks, details, staffOnly, timestamp },
}: {
  activity: Activity;
}): VNode {
  const cuts = (type === 'LINES_DECIDED' ? (details.lines as LineChange[]) : []).filter(
    ({ amount, after }) => (after.approvedAmount ?? amount) !== amount,
  );
  return (
    <li>
      {message} {staffOnly && <Badge of="STAFF_ONLY" />}
      {remarks && <blockquote>{remarks}</blockquote>}
      {cuts.map(({ description, amount, after }, index) => (
        <blockquote key={index}>
          {description}:{' '}
          {after.isApproved
            ? `cut from ${rupees(amount)} to ${rupees(after.approvedAmount ?? 0)}`
            : 'declined'}
        </blockquote>
      ))}
      <small>{time(timestamp)}</small>
    </li>
  );
}

export function ActivityCard({ request }: { request: OpenRequest }): VNode {
  const trail = usePages<Activity>(`${request.path}/activities?limit=200`, request.workflow);
  const form = useForm(`${request.path} comment`);
  const { isDealer } = useMe();
  const submit = (): Promise<void> =>
    request.command(form, {
      path: `${request.path}/comments`,
      body: { text: form.get('text'), staffOnly: form.get('staffOnly') !== '' },
    });
  return (
    <Card title="Activity">
      <Paged from={trail} empty="Nothing has happened yet.">
        {(entries) => (
          <ol class="feed">
            {entries.map((activity) => (
              <Entry key={activity.activityId} activity={activity} />
            ))}
          </ol>
        )}
      </Paged>
      {request.may('comment') && (
        <div class="drawer">
          <Form form={form} label="Add the comment" submit={submit}>
            <Field name="text" label="Comment" kind="long" />
            {!isDealer && <Field name="staffOnly" label="For staff only: no dealer sees it" kind="check" />}
          </Form>
        </div>
      )}
    </Card>
  );
}
