import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useApi } from '../../api/queries.ts';
import { route, type AnswerOf, type RowOf } from '../../api/routes.ts';
import { send } from '../../api/send.ts';
import { time, words } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field } from '../../forms/fields.tsx';
import { Act } from '../../parts/buttons.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Badge, Card, Named, Table } from '../../parts/layout.tsx';
import { Secret } from '../../parts/secret.tsx';
import { List, Loaded } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';
import { Permitted } from '../../parts/permitted.tsx';

const Deliveries = ({ webhookId }: { webhookId: string }): VNode => (
  <List
    of={route('GET /webhooks/:webhookId/deliveries', { webhookId })}
    keyOf={({ deliveryId }) => deliveryId}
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
        <Permitted to="webhooks.write">
          <Act
            look="quiet"
            done="It will be sent again"
            work={() =>
              send({
                to: route('POST /webhooks/:webhookId/deliveries/:deliveryId/redeliver', {
                  webhookId,
                  deliveryId,
                }),
                etag: null,
              })
            }
          >
            Send again
          </Act>
        </Permitted>
      ),
    }}
  />
);

function SetAside({ events }: { events: RowOf<'GET /outbox/set-aside'>[] }): VNode | null {
  return events.length === 0 ? null : (
    <Card
      title="Events that could not be passed on"
      tools={
        <Permitted to="system.write">
          <Act
            done="They are being tried again"
            work={() => send({ to: route('POST /outbox/retry'), etag: null })}
          >
            Try them again
          </Act>
        </Permitted>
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
  const show = ({ data }: AnswerOf<'POST /webhooks'>): void => setSecret(data.secret);
  const register = (
    <CommandButton
      opener="New webhook"
      look="primary"
      label="Register it"
      to={route('POST /webhooks')}
      etag={null}
      done="The webhook is registered"
      onDone={show}
    >
      {(field) => (
        <>
          <Field name={field('url')} label="URL" />
          <Field name={field('description')} label="Description" hint="Optional" />
          <Field
            name={field('events')}
            label="Events"
            kind="list"
            hint="Such as REQUEST_APPROVED, PAYMENT_PAID. Empty for all"
          />
        </>
      )}
    </CommandButton>
  );
  function actionsOf({ webhookId, disabledAt }: RowOf<'GET /webhooks'>): VNode {
    return (
      <>
        <Opener look="quiet" label="Deliveries">
          <Deliveries webhookId={webhookId} />
        </Opener>
        <Permitted to="webhooks.write">
          {' '}
          {disabledAt && (
            <Act
              look="quiet"
              done="The webhook is enabled"
              work={() => send({ to: route('POST /webhooks/:webhookId/enable', { webhookId }), etag: null })}
            >
              Enable
            </Act>
          )}
          <CommandButton
            opener="New secret"
            look="quiet"
            to={route('POST /webhooks/:webhookId/rotate-secret', { webhookId })}
            etag={null}
            initial={{ overlapHours: 24 }}
            done="It has a new secret"
            onDone={show}
          >
            {(field) => (
              <Field
                name={field('overlapHours')}
                label="Hours for which the old secret signs too"
                kind="number"
              />
            )}
          </CommandButton>
          <CommandButton
            opener="Remove"
            title="Remove the webhook"
            look="quiet"
            isDanger
            to={route('DELETE /webhooks/:webhookId', { webhookId })}
            etag={null}
            done="The webhook is removed"
          />
        </Permitted>
      </>
    );
  }
  return (
    <AdminPage title="Webhooks" tools={<Permitted to="webhooks.write">{register}</Permitted>}>
      <Loaded from={useApi(route('GET /outbox/set-aside'))} isQuiet>
        {({ data }) => <SetAside events={data} />}
      </Loaded>
      <div class="card">
        <List
          of={route('GET /webhooks')}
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
