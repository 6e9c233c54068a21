import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { send, type Answer } from '../../api/client.ts';
import { useApi } from '../../api/queries.ts';
import type { Delivery, NewWebhook, SetAsideEvent, Webhook } from '../../api/types.ts';
import { time, words } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Badge, Card, Named, Table } from '../../parts/layout.tsx';
import { Act, List, Secret } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';

const Deliveries = ({ path }: { path: string }): VNode => (
  <List<Delivery>
    path={`${path}/deliveries`}
    empty="Nothing has been sent yet."
    columns={{
      Event: ({ type, createdAt }) => <Named name={words(type)} note={time(createdAt)} />,
      Status: ({ status, attempts }) => (
        <>
          <Badge of={status} />
          <small>{attempts.at(-1)?.error}</small>
        </>
      ),
      Actions: ({ deliveryId }) => (
        <Act
          look="quiet"
          done="It will be sent again"
          work={() => send({ path: `${path}/deliveries/${deliveryId}/redeliver` })}
        >
          Send again
        </Act>
      ),
    }}
  />
);

function SetAside(): VNode | null {
  const events = useApi<SetAsideEvent[]>('/outbox/set-aside').data?.data ?? [];
  return events.length === 0 ? null : (
    <Card
      title="Events that could not be passed on"
      tools={
        <Act done="They are being tried again" work={() => send({ path: '/outbox/retry' })}>
          Try them again
        </Act>
      }
    >
      <Table
        rows={events}
        columns={{
          Event: ({ type, requestId, requestNumber }) => (
            <Named name={requestNumber} to={`/requests/${requestId}`} note={words(type)} />
          ),
          Why: ({ error }) => error,
        }}
      />
    </Card>
  );
}

export function Webhooks(): VNode {
  const [secret, setSecret] = useState<string | null>(null);
  const show = ({ data }: Answer<NewWebhook>): void => setSecret(data.secret);
  const register = (
    <CommandButton
      opener="New webhook"
      look="primary"
      label="Register it"
      path="/webhooks"
      done="The webhook is registered"
      onDone={show}
    >
      <Field name="url" label="URL" />
      <Field name="description" label="Description" hint="Optional" />
      <Field
        name="events"
        label="Events"
        kind="list"
        hint="Such as REQUEST_APPROVED, PAYMENT_PAID. Empty for all"
      />
    </CommandButton>
  );
  function actionsOf({ webhookId, disabledAt }: Webhook): VNode {
    const path = `/webhooks/${webhookId}`;
    return (
      <>
        <Opener look="quiet" label="Deliveries">
          <Deliveries path={path} />
        </Opener>
        {disabledAt && (
          <Act look="quiet" done="The webhook is enabled" work={() => send({ path: `${path}/enable` })}>
            Enable
          </Act>
        )}
        <CommandButton
          opener="New secret"
          look="quiet"
          path={`${path}/rotate-secret`}
          initial={{ overlapHours: 24 }}
          done="It has a new secret"
          onDone={show}
        >
          <Field name="overlapHours" label="Hours for which the old secret signs too" kind="number" />
        </CommandButton>
        <CommandButton
          opener="Remove"
          title="Remove the webhook"
          look="quiet"
          isDanger
          method="DELETE"
          path={path}
          done="The webhook is removed"
        />
      </>
    );
  }
  return (
    <AdminPage title="Webhooks" tools={register}>
      <SetAside />
      <div class="card">
        <List<Webhook>
          path="/webhooks"
          empty="There is no webhook."
          keyOf={({ webhookId }) => webhookId}
          columns={{
            Webhook: ({ url, description, disabledAt }) => (
              <>
                {disabledAt && <Badge of="DISABLED" />} <Named name={url} note={description} />
              </>
            ),
            Events: ({ events }) => events.map(words).join(', ') || 'All',
            Actions: actionsOf,
          }}
        />
      </div>
      {secret && <Secret what="secret" value={secret} onClose={() => setSecret(null)} />}
    </AdminPage>
  );
}
