import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { send } from '../api/client.ts';
import type { ApiKey, NewApiKey, Session } from '../api/types.ts';
import { day, joined, time } from '../format.ts';
import { CommandButton } from '../forms/command-form.tsx';
import { Field } from '../forms/fields.tsx';
import type { Look } from './dialog.tsx';
import { Card, Named } from './layout.tsx';
import { Act, List, Secret } from './states.tsx';

/** `holders` maps user ids to names. If it is given, everyone's keys or sessions are listed, and not only one's own. */
interface Props {
  holders?: Map<string, string>;
}

const usedAt = ({ lastUsedAt }: { lastUsedAt: string | null }): string =>
  lastUsedAt ? time(lastUsedAt) : 'Never';

export function ApiKeys({ holders }: Props): VNode {
  const [token, setToken] = useState<string | null>(null);
  const make = (
    <CommandButton<NewApiKey>
      opener="New key"
      label="Make the key"
      path="/api-keys"
      initial={{ days: 90 }}
      done="The key is made"
      onDone={({ data }) => setToken(data.token)}
    >
      <Field name="name" label="Name" hint="Such as the job that will use it" />
      <Field name="days" label="Days that it lasts" kind="number" />
      <Field name="readOnly" label="It may only read" kind="check" />
    </CommandButton>
  );
  return (
    <Card title="API keys" tools={make}>
      <List<ApiKey>
        path={holders ? '/api-keys?all=true' : '/api-keys'}
        empty="There is no key."
        keyOf={({ keyId }) => keyId}
        columns={{
          Key: ({ name, readOnly, userId }) => (
            <Named name={name} note={joined(holders?.get(userId), readOnly && 'read only')} />
          ),
          'Last used': usedAt,
          Expires: ({ expiresAt }) => day(expiresAt),
          Actions: ({ keyId, name }) => (
            <CommandButton
              opener="Revoke"
              title={`Revoke ${name}`}
              look="quiet"
              isDanger
              method="DELETE"
              path={`/api-keys/${keyId}`}
              done="The key is revoked"
            />
          ),
        }}
      />
      {token && <Secret what="API key" value={token} onClose={() => setToken(null)} />}
    </Card>
  );
}

const browserOf = (agent: string): string =>
  joined(
    ...[
      ['Edg', 'Firefox', 'Chrome', 'Safari'],
      ['Android', 'iPhone', 'iPad', 'Windows', 'Mac', 'Linux'],
    ].map((names) => names.find((name) => agent.includes(name))?.replace(/^Edg$/, 'Edge')),
  ) || agent;

export const Sessions = ({ holders }: Props): VNode => (
  <Card title="Sessions">
    <List<Session>
      path={holders ? '/sessions?all=true' : '/sessions'}
      empty="There is no session."
      keyOf={({ sessionId }) => sessionId}
      columns={{
        Browser: ({ browser, isCurrent, userId }) => (
          <Named name={browserOf(browser)} note={joined(holders?.get(userId), isCurrent && 'this one')} />
        ),
        'Last used': usedAt,
        Actions: ({ sessionId, isCurrent }) =>
          !isCurrent && (
            <Act
              look="quiet"
              done="The session is ended"
              work={() => send({ method: 'DELETE', path: `/sessions/${sessionId}` })}
            >
              End it
            </Act>
          ),
      }}
    />
  </Card>
);

export const SignOutEverywhere = ({ userId, look }: { userId: string; look?: Look }): VNode => (
  <CommandButton
    opener="Sign out everywhere"
    look={look}
    isDanger
    path={`/users/${userId}/sign-out`}
    done="Signed out everywhere"
  >
    <p>This ends every session, API key and token of this user.</p>
  </CommandButton>
);
