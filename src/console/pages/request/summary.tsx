import type { VNode } from 'preact';
import { ApiError, read, send, withQuery } from '../../api/client.ts';
import type { Summary, User } from '../../api/types.ts';
import { time } from '../../format.ts';
import { useForm } from '../../hooks/form.ts';
import { useApi } from '../../hooks/loading.ts';
import { useMe } from '../../hooks/me.ts';
import { Field, Form } from '../../parts/form.tsx';
import { Badge, Card, Table } from '../../parts/layout.tsx';
import { PersonField } from '../../parts/people-fields.tsx';
import { Act, Loaded } from '../../parts/states.tsx';
import { SummaryBody } from '../../parts/summary.tsx';
import type { OpenRequest } from './open-request.ts';

async function userIdOf(email: string): Promise<string> {
  const user = (await read<User[]>(withQuery('/users', { q: email, limit: 200 }))).data.find(
    (candidate) => candidate.email === email,
  );
  if (user) return user.userId;
  throw new ApiError({
    status: 400,
    detail: 'No such user.',
    errors: [{ path: 'email', message: 'is not the address of a known user' }],
  });
}

function Sharing({
  summary: { summaryId, shares },
  reload,
}: {
  summary: Summary;
  reload: () => void;
}): VNode {
  const form = useForm(`${summaryId} share`);
  const path = `/summaries/${summaryId}/share`;
  const share = async (): Promise<void> =>
    form
      .send({ path, body: { userIds: [await userIdOf(form.get('email').trim().toLowerCase())] } })
      .then(reload);
  return (
    <div class="drawer">
      {shares.length > 0 && (
        <Table
          rows={shares}
          columns={{
            'Shared with': ({ sharedWith }) => sharedWith.displayName,
            Read: ({ viewedAt }) => (viewedAt ? time(viewedAt) : <Badge of="UNREAD" />),
            Change: ({ sharedWith }) => (
              <Act
                isQuiet
                work={() => send({ method: 'DELETE', path: `${path}/${sharedWith.userId}` }).then(reload)}
              >
                Stop sharing
              </Act>
            ),
          }}
        />
      )}
      <Form form={form} label="Share the summary" submit={share}>
        <PersonField name="email" label="Share with" hint="They see the summary, not the request" />
      </Form>
    </div>
  );
}

export function SummaryCard({
  request: {
    workflow: { requestId },
  },
}: {
  request: OpenRequest;
}): VNode {
  const summaries = useApi<Summary[]>(`/summaries/my?requestId=${requestId}`);
  const form = useForm(`${requestId} summary`);
  const { isDealer } = useMe();
  const make = (): Promise<void> =>
    form
      .send({ path: '/summaries', body: { requestId, closingRemarks: form.given('closingRemarks') } })
      .then(summaries.reload);
  return (
    <Card title="Summary">
      <Loaded from={summaries}>
        {({ data: [summary] }) =>
          summary ? (
            <>
              <SummaryBody summary={summary} />
              {!isDealer && <Sharing summary={summary} reload={summaries.reload} />}
            </>
          ) : (
            <Form form={form} label="Make the summary" submit={make}>
              <Field
                name="closingRemarks"
                label="Closing remarks"
                kind="long"
                hint="If left empty, those that you wrote on closing"
              />
            </Form>
          )
        }
      </Loaded>
    </Card>
  );
}
