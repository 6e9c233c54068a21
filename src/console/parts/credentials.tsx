import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { route, type BodyOf } from '../api/routes.ts';
import { day, joined, time } from '../format.ts';
import { CommandButton } from '../forms/command-form.tsx';
import { Checks, Field } from '../forms/fields.tsx';
import { announce } from './announcements.tsx';
import type { Look } from './dialog.tsx';
import { Card, Named } from './layout.tsx';
import { Secret } from './secret.tsx';
import { List } from './states.tsx';
import { useMe } from '../hooks/me.ts';

/** `holders` maps user ids to names. If it is given, everyone's keys or sessions are listed, and not only one's own. */
interface Props {
  holders?: Map<string, string>;
}

const usedAt = ({ lastUsedAt }: { lastUsedAt: string | null }): string =>
  lastUsedAt ? time(lastUsedAt) : 'Never';

function useMayEnd(): (holderId: string) => boolean {
  const { userId, can } = useMe();
  return (holderId) => holderId === userId || can('access.write');
}

export function ApiKeys({ holders }: Props): VNode {
  const [token, setToken] = useState<string | null>(null);
  const { permissions } = useMe();
  const mayEnd = useMayEnd();
  const make = (
    <CommandButton
      opener="New key"
      label="Make the key"
      to={route('POST /api-keys')}
      etag={null}
      initial={{ days: 90 }}
      bodyOf={({ permissions: chosen, ...key }: BodyOf<'POST /api-keys'>) => ({
        ...key,
        ...(chosen?.length && { permissions: chosen }),
      })}
      done="The key is made"
      onDone={({ data }) =>
        data.token
          ? setToken(data.token)
          : announce(
              'The key was made by your earlier try, and cannot be shown again. Revoke it, and make another.',
              'warn',
            )
      }
    >
      {(field) => (
        <>
          <Field name={field('name')} label="Name" hint="Such as the job that will use it" />
          <Field name={field('days')} label="Days that it lasts" kind="number" />
          <Field name={field('readOnly')} label="It may only read" kind="check" />
          <details>
            <summary>Limit it to some of your permissions</summary>
            <Checks
              name={field('permissions')}
              label="Choose none to give it all of them"
              options={permissions.map((name) => [name, name])}
            />
          </details>
        </>
      )}
    </CommandButton>
  );
  return (
    <Card title="API keys" tools={make}>
      <List
        of={route('GET /api-keys', { all: holders !== undefined })}
        empty="There is no key."
        keyOf={({ keyId }) => keyId}
        columns={{
          Key: ({ name, readOnly, userId, permissions: limits }) => (
            <Named
              name={name}
              note={joined(
                holders?.get(userId),
                readOnly && 'read only',
                limits && `only ${limits.join(', ')}`,
              )}
            />
          ),
          'Last used': usedAt,
          Expires: ({ expiresAt }) => day(expiresAt),
          Actions: ({ keyId, name, userId }) =>
            mayEnd(userId) && (
              <CommandButton
                opener="Revoke"
                title={`Revoke ${name}`}
                look="quiet"
                isDanger
                to={route('DELETE /api-keys/:keyId', { keyId })}
                etag={null}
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

export function Sessions({ holders }: Props): VNode {
  const mayEnd = useMayEnd();
  return (
    <Card title="Sessions">
      <List
        of={route('GET /sessions', { all: holders !== undefined })}
        empty="There is no session."
        keyOf={({ sessionId }) => sessionId}
        columns={{
          Browser: ({ browser, isCurrent, userId }) => (
            <Named name={browserOf(browser)} note={joined(holders?.get(userId), isCurrent && 'this one')} />
          ),
          'Last used': usedAt,
          Actions: ({ sessionId, isCurrent, browser, userId }) =>
            !isCurrent &&
            mayEnd(userId) && (
              <CommandButton
                opener="End it"
                title={`End the session on ${browserOf(browser)}`}
                look="quiet"
                to={route('DELETE /sessions/:sessionId', { sessionId })}
                etag={null}
                done="The session is ended"
              />
            ),
        }}
      />
    </Card>
  );
}

export const SignOutEverywhere = ({ userId, look }: { userId: string; look?: Look }): VNode => (
  <CommandButton
    opener="Sign out everywhere"
    look={look}
    isDanger
    to={route('POST /users/:userId/sign-out', { userId })}
    etag={null}
    done="Signed out everywhere"
  >
    <p>This ends every session, API key and token of this user.</p>
  </CommandButton>
);
