import type { CredentialKind } from '../../../models/vocabulary.ts';
import { actorOf, type Actor } from '../../domain/access/actor.ts';
import { withOutlets } from '../../domain/access/outlets.ts';
import { afterUse, signOutCountOf, type CredentialRef } from '../../domain/access/credential.ts';
import { linkLogin, type Identity } from '../../domain/people/login.ts';
import { isMember, isStaff, type User } from '../../domain/people/user.ts';
import { refuse, unauthenticated } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import { credentialByHash, noteUse } from '../../store/access/credentials.ts';
import { inTransaction } from '../../store/database/db.ts';
import { isDuplicate } from '../../store/database/errors.ts';
import { findUsersBy, userById, userBySubject } from '../../store/people/users.ts';
import { saveUserAudited } from '../audit-log/audit-log.ts';
import { today, type AppContext, type Caller } from '../context.ts';

// Finds who is behind a call. All of it is read for every request, so a deactivation or a revocation holds at
// once, in every process.

const SIGNED_OUT = unauthenticated('This user has been signed out everywhere since. Sign in again.');

export async function actorFor(context: AppContext, user: User | null): Promise<Actor> {
  if (!user?.isActive) refuse(unauthenticated('This user is unknown or has been deactivated.'));
  if (isMember(user)) {
    const dealerIds = user.memberships.map(({ dealerId }) => dealerId);
    return withOutlets({ ...user, coveringFor: [] }, await findUsersBy(context.db, 'userId', dealerIds));
  }
  if (user.covers.length === 0 || !isStaff(user)) return { ...user, coveringFor: [] };
  const actor = actorOf(user, today(context));
  // Cover ends when the person who is covered for is deactivated. It also ends if either becomes a dealer.
  const delegators = await findUsersBy(context.db, 'userId', actor.coveringFor);
  return {
    ...actor,
    coveringFor: delegators
      .filter((delegator) => delegator.isActive && isStaff(delegator))
      .map(({ userId }) => userId),
  };
}

/**
 * Finds a user, and refuses one who is unknown or deactivated. Just after a failover MongoDB may show older data,
 * such as a user who has since been deactivated, so this waits until it has caught up.
 */
async function callerFound(
  context: AppContext,
  find: () => Promise<{ user: User | null; credential?: CredentialRef; keyPermissions?: string[] }>,
): Promise<Caller> {
  const assertSamePrimary = await context.db.primary.untilCaughtUp();
  try {
    const { user, credential, keyPermissions } = await find();
    return {
      actor: { ...(await actorFor(context, user)), ...(keyPermissions && { keyPermissions }) },
      credential,
      assertSamePrimary,
    };
  } finally {
    assertSamePrimary();
  }
}

async function userStillSignedIn(
  { db }: AppContext,
  userId: string,
  signOutCount: number,
): Promise<User | null> {
  const user = await userById(db, userId);
  return user && signOutCountOf(user) !== signOutCount ? refuse(SIGNED_OUT) : user;
}

/**
 * `signOutCount` is how often the user had been signed out everywhere when the token or link was issued. If that has
 * happened again since, the caller is refused.
 */
export const callerById = (context: AppContext, userId: string, signOutCount = 0): Promise<Caller> =>
  callerFound(context, async () => ({ user: await userStillSignedIn(context, userId, signOutCount) }));

const CREDENTIAL_NAMES: Record<CredentialKind, string> = { SESSION: 'session', API_KEY: 'API key' };

export const callerBySecret = (
  context: AppContext,
  kind: CredentialKind,
  secretHash: string,
): Promise<Caller> =>
  callerFound(context, async () => {
    const { db, config, now } = context;
    const credential = await credentialByHash(db, secretHash);
    if (credential?.kind !== kind)
      refuse(unauthenticated(`This ${CREDENTIAL_NAMES[kind]} is not known, or has been revoked.`));
    if (credential.expiresAt <= now()) refuse(unauthenticated(`This ${CREDENTIAL_NAMES[kind]} has expired.`));
    const { credentialId, userId, name, readOnly, signOutCount } = credential;
    const user = await userStillSignedIn(context, userId, signOutCount);
    const use = user?.isActive && afterUse(credential, now(), config.SESSION_HOURS);
    if (use) await noteUse(db, credentialId, use);
    return {
      user,
      credential: { credentialId, kind, name, readOnly },
      keyPermissions: credential.permissions ?? undefined,
    };
  });

async function firstLogin(context: AppContext, identity: Identity): Promise<User | null> {
  const { db, config } = context;
  const policy = {
    allowedDomains: config.OIDC_ALLOWED_DOMAINS,
    knownUsersOnly: config.OIDC_KNOWN_USERS_ONLY,
  };
  try {
    return await inTransaction(db, async (session) => {
      const [before = null] = await findUsersBy(db, 'email', [identity.email ?? ''], session);
      const after = linkLogin(identity, before, policy, newId);
      await saveUserAudited({ ...context, actor: after }, { before, after }, session);
      return after;
    });
  } catch (error) {
    if (!isDuplicate(error)) throw error;
    return userBySubject(db, identity.subject);
  }
}

/**
 * Finds a user by their id at the identity provider. `issuedAt` is when the provider issued the access token, so that
 * a token from before a sign-out is refused. A login that has just happened gives none.
 */
export const callerBySubject = (
  context: AppContext,
  subject: string,
  identify: () => Promise<Identity>,
  issuedAt?: Date,
): Promise<Caller> =>
  callerFound(context, async () => {
    const user = (await userBySubject(context.db, subject)) ?? (await firstLogin(context, await identify()));
    return user?.signOuts && issuedAt && issuedAt <= user.signOuts.lastAt ? refuse(SIGNED_OUT) : { user };
  });
