import type { CredentialKind } from '../../../models/vocabulary.ts';
import { can, checkPermission, permissionsOf, type Permission } from '../../domain/access/permissions.ts';
import { sessionExpiry, signOutCountOf, type Credential } from '../../domain/access/credential.ts';
import {
  auditChange,
  auditInstallation,
  auditUserAction,
  type AuditEvent,
} from '../../domain/audit-log/audit-entry.ts';
import { DAY_MS } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { User } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { conflict, forbidden, invalid, notFound, refuse, refuseIf } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import { hashOfSecret, newSecret } from '../../platform/secrets.ts';
import {
  addCredential,
  credentialByHash,
  credentialsOf,
  deleteAllCredentials,
  deleteCredentials,
  findCredential,
  pageOfCredentials,
} from '../../store/access/credentials.ts';
import { inTransaction, type Tx } from '../../store/database/db.ts';
import { findUsersBy, noteSignIn, noteSignOut, noteSignOutOfAll } from '../../store/people/users.ts';
import { audit, type ActingContext } from '../audit-log/audit-log.ts';
import { commit, type AppContext, type Call } from '../context.ts';

export interface NewApiKey extends Credential {
  /** The key's secret. It is null in the answer that is stored for an Idempotency-Key, so that it is never stored. */
  token: string | null;
}

function newCredential(
  user: User,
  fields: Pick<
    Credential,
    'kind' | 'name' | 'readOnly' | 'permissions' | 'createdAt' | 'lastUsedAt' | 'expiresAt'
  >,
): { credential: Credential; secret: string } {
  const secret = newSecret(fields.kind);
  const credential = {
    ...fields,
    credentialId: newId(),
    userId: user.userId,
    secretHash: hashOfSecret(secret),
    signOutCount: signOutCountOf(user),
  };
  return { credential, secret };
}

/** Gives the session's secret. If the user has too many sessions, the oldest end. */
export async function openSession(
  { db, config, now }: AppContext,
  user: User,
  browser: string,
): Promise<string> {
  const createdAt = now();
  const expiresAt = sessionExpiry(createdAt, createdAt, config.SESSION_HOURS);
  const { credential, secret } = newCredential(user, {
    kind: 'SESSION',
    name: browser,
    readOnly: false,
    createdAt,
    lastUsedAt: createdAt,
    expiresAt,
  });
  await addCredential(db, credential);
  if (!user.hasSignedIn) await noteSignIn(db, user.userId);
  await deleteCredentials(
    db,
    (await credentialsOf(db, user.userId, 'SESSION', createdAt)).slice(LIMITS.sessions),
  );
  return secret;
}

export async function closeSession({ db }: AppContext, secret: string): Promise<void> {
  const credential = await credentialByHash(db, hashOfSecret(secret));
  if (credential?.kind === 'SESSION') await deleteCredentials(db, [credential]);
}

const auditKey = (before: Credential | null, after: Credential | null): AuditEvent[] => {
  const key = before ?? after;
  return key?.kind === 'API_KEY'
    ? auditChange({ subject: 'API_KEY', subjectId: key.credentialId, label: key.name }, before, after)
    : [];
};

export async function createApiKey(
  call: Call,
  {
    days,
    ...limits
  }: { days: number } & Pick<Credential, 'name' | 'readOnly'> & { permissions?: Permission[] | null },
): Promise<NewApiKey> {
  const { db, actor } = call;
  // If a key could make keys, a thief could keep access after the stolen key has expired or been revoked.
  if (call.credential?.kind === 'API_KEY')
    refuse(forbidden('KEY_CANNOT_MAKE_KEY', 'An API key cannot make another. Sign in to make one.'));
  const lacking = limits.permissions?.filter((permission) => !can(actor, permission)) ?? [];
  if (lacking.length > 0)
    refuse(
      invalid('permissions', `you lack ${lacking.join(', ')}. Yours are: ${permissionsOf(actor).join(', ')}`),
    );
  const createdAt = call.now();
  const expiresAt = new Date(createdAt.getTime() + days * DAY_MS);
  const { credential, secret } = newCredential(actor, {
    kind: 'API_KEY',
    ...limits,
    createdAt,
    lastUsedAt: null,
    expiresAt,
  });
  return commit(call, async (session) => {
    if ((await credentialsOf(db, actor.userId, 'API_KEY', createdAt, session)).length >= LIMITS.apiKeys)
      refuse(conflict('LIMIT_REACHED', `A user holds at most ${LIMITS.apiKeys} API keys.`));
    await addCredential(db, credential, session);
    await audit(call, auditKey(null, credential), session);
    return { ...credential, token: secret };
  });
}

export async function listCredentials(
  { db, actor, now }: Call,
  kind: CredentialKind,
  query: PageRequest & { all?: boolean },
): Promise<Page<Credential>> {
  if (query.all) refuseIf(checkPermission(actor, 'access.read'));
  return pageOfCredentials(db, { userId: query.all ? null : actor.userId, kind }, now(), query);
}

/** Its holder or an administrator may revoke a credential. Nobody else can tell that it exists. */
export const revokeCredential = (
  call: Call,
  kind: CredentialKind,
  credentialId: string,
): Promise<Credential> =>
  commit(call, async (session) => {
    const { db, actor } = call;
    const credential = await findCredential(db, credentialId, session);
    if (credential?.kind !== kind || (credential.userId !== actor.userId && !can(actor, 'access.write')))
      refuse(notFound(kind === 'SESSION' ? 'session' : 'API key'));
    await deleteCredentials(db, [credential], session);
    await audit(call, auditKey(credential, null), session);
    return credential;
  });

/** Ends every session, key, token and link that the user has been given so far. */
export async function endAccess(context: ActingContext, user: User, session: Tx): Promise<void> {
  const { db, now } = context;
  await noteSignOut(db, user, now(), session);
  const keys = await credentialsOf(db, user.userId, 'API_KEY', now(), session);
  const sessions = await credentialsOf(db, user.userId, 'SESSION', now(), session);
  await deleteCredentials(db, [...keys, ...sessions], session);
  await audit(
    context,
    keys.flatMap((key) => auditKey(key, null)),
    session,
  );
}

export async function signOutEverywhere(call: Call, userId: string): Promise<User> {
  const { db, actor } = call;
  if (userId !== actor.userId) refuseIf(checkPermission(actor, 'access.write'));
  return commit(call, async (session) => {
    const [user = refuse(notFound('user'))] = await findUsersBy(db, 'userId', [userId], session);
    await audit(call, auditUserAction(user, 'SIGNED_OUT'), session);
    await endAccess(call, user, session);
    return user;
  });
}

/** Ends the access of every user at once. */
export const signOutEveryone = (context: AppContext): Promise<Record<'users' | 'keys', number>> =>
  inTransaction(context.db, async (session) => {
    const users = await noteSignOutOfAll(context.db, context.now(), session);
    const keys = await deleteAllCredentials(context.db, session);
    await audit(context, auditInstallation('SIGNED_OUT', { users, keys }), session);
    return { users, keys };
  });
