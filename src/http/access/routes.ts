import Joi from 'joi';
import type { Credential } from '../../domain/access/credential.ts';
import { PERMISSIONS } from '../../domain/access/permissions.ts';
import { LIMITS } from '../../domain/limits.ts';
import { boolean, id, integer, text } from '../../platform/shapes/fields.ts';
import { pageQuery } from '../../platform/shapes/query.ts';
import {
  described,
  fromJoi,
  InvalidValue,
  list,
  maybe,
  nullable,
  object,
  refined,
  optional,
  withDefault,
} from '../../platform/shapes/shape.ts';
import {
  createApiKey,
  listCredentials,
  revokeCredential,
  signOutEverywhere,
  type NewApiKey,
} from '../../services/access/credentials.ts';
import { userView } from '../people/present.ts';
import { userParams } from '../people/schemas.ts';
import { one, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { instant, pickFields, string, view } from '../routing/views.ts';

const DEFAULT_KEY_DAYS = 90;

/** Unlike `oneOf`, this lists its choices in a refusal, however many they are. */
const permission = refined(
  fromJoi<string>(Joi.string(), { enum: PERMISSIONS }),
  (name) =>
    PERMISSIONS.find((known) => known === name) ??
    new InvalidValue(`must be one of ${PERMISSIONS.join(', ')}`),
);

const times = {
  createdAt: instant,
  lastUsedAt: described(nullable(instant), 'Noted at most once a minute'),
  expiresAt: instant,
};
const keyFields = {
  keyId: string,
  name: string,
  userId: string,
  readOnly: boolean,
  permissions: described(nullable(list(string)), "Null means all of its maker's"),
  ...times,
};

const keyView = view('ApiKey', object(keyFields), (key: Credential) =>
  pickFields(keyFields, { ...key, keyId: key.credentialId, permissions: key.permissions ?? null }),
);

const newKeyView = view(
  'NewApiKey',
  object({
    ...keyFields,
    token: described(nullable(string), 'Shown this once. It is null in a repeat under an Idempotency-Key'),
  }),
  (key: NewApiKey, call) => ({ ...keyView.present(key, call), token: key.token }),
);

const sessionView = view(
  'Session',
  object({
    sessionId: string,
    userId: string,
    browser: described(string, 'Its User-Agent'),
    isCurrent: boolean,
    ...times,
  }),
  (session: Credential, { credential }) => ({
    sessionId: session.credentialId,
    userId: session.userId,
    browser: session.name,
    isCurrent: session.credentialId === credential?.credentialId,
    ...pickFields(times, session),
  }),
);

const listQuery = object({
  all: described(optional(boolean), "Everyone's, with `access.read`"),
  ...pageQuery,
});

export const accessRoutes = [
  route({
    method: 'post',
    path: '/api-keys',
    summary: 'Make an API key, a bearer token with your rights',
    needs: 'account.manage',
    body: object({
      name: text(LIMITS.nameLength),
      days: withDefault(integer(1, LIMITS.apiKeyDays), DEFAULT_KEY_DAYS),
      readOnly: withDefault(boolean, false),
      permissions: described(
        maybe(list(permission, { min: 1, max: PERMISSIONS.length })),
        'Limits the key to these, of the permissions that you have',
      ),
    }),
    status: 201,
    returns: one(newKeyView),
    withoutSecret: (key) => ({ ...key, token: null }),
    handle: (call, { body }) => createApiKey(call, body),
  }),
  route({
    method: 'get',
    path: '/api-keys',
    summary: 'List your API keys',
    needs: ['account.manage', 'access.read'],
    query: listQuery,
    returns: paged(keyView),
    handle: (call, { query }) => listCredentials(call, 'API_KEY', query),
  }),
  route({
    method: 'delete',
    path: '/api-keys/:keyId',
    summary: "Revoke an API key of yours, or as an ADMIN anyone's",
    needs: ['account.manage', 'access.write'],
    params: object({ keyId: id }),
    returns: one(keyView),
    handle: (call, { params }) => revokeCredential(call, 'API_KEY', params.keyId),
  }),
  route({
    method: 'get',
    path: '/sessions',
    summary: 'List the browsers in which you are signed in',
    needs: ['account.manage', 'access.read'],
    query: listQuery,
    returns: paged(sessionView),
    handle: (call, { query }) => listCredentials(call, 'SESSION', query),
  }),
  route({
    method: 'delete',
    path: '/sessions/:sessionId',
    summary: "End a session of yours, or as an ADMIN anyone's",
    needs: ['account.manage', 'access.write'],
    params: object({ sessionId: id }),
    returns: one(sessionView),
    handle: (call, { params }) => revokeCredential(call, 'SESSION', params.sessionId),
  }),
  route({
    method: 'post',
    path: '/users/:userId/sign-out',
    summary: "End all of your sessions, keys and tokens, or as an ADMIN anyone's",
    needs: ['account.manage', 'access.write'],
    params: userParams,
    returns: one(userView),
    handle: (call, { params }) => signOutEverywhere(call, params.userId),
  }),
];
