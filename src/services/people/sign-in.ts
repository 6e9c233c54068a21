import { linkLogin, type Identity } from '../../domain/people/login.ts';
import { actorOf, isDealer, type Actor, type User } from '../../domain/people/user.ts';
import { refuse, unauthenticated } from '../../domain/refusal.ts';
import { newId } from '../../platform/ids.ts';
import { SetupError } from '../../platform/setup-error.ts';
import { readToken, signToken } from '../../platform/tokens.ts';
import { inTransaction } from '../../store/db.ts';
import { isDuplicate } from '../../store/errors.ts';
import { findUsersBy, saveUser, userByEmail, userById, userBySubject } from '../../store/people/users.ts';
import { today, type AppContext, type Caller } from '../context.ts';

const LINK_MINUTES = 15;

/** The user is read for every request, so a deactivation holds at once, in every process. */
async function admit(context: AppContext, user: User | null): Promise<Actor> {
  if (!user?.isActive) refuse(unauthenticated('This user is unknown or has been deactivated.'));
  if (user.covers.length === 0 || isDealer(user)) return { ...user, coveringFor: [] };
  const actor = actorOf(user, today(context));
  // Cover ends when the person who is covered for is deactivated. It also ends if either becomes a dealer.
  const delegators = await findUsersBy(context.db, 'userId', actor.coveringFor);
  return {
    ...actor,
    coveringFor: delegators
      .filter((delegator) => delegator.isActive && !isDealer(delegator))
      .map(({ userId }) => userId),
  };
}

/** Finds and admits a user, on reads that a failover cannot have left behind. */
async function admitFound(context: AppContext, find: () => Promise<User | null>): Promise<Caller> {
  const assertSamePrimary = await context.db.primary.untilCaughtUp();
  const actor = await find()
    .then((user) => admit(context, user))
    .finally(assertSamePrimary);
  return { actor, assertSamePrimary };
}

export const callerById = (context: AppContext, userId: string): Promise<Caller> =>
  admitFound(context, () => userById(context.db, userId));

async function firstLogin({ db }: AppContext, identity: Identity): Promise<User | null> {
  try {
    return await inTransaction(db, async (session) => {
      const [before = null] = await findUsersBy(db, 'email', [identity.email ?? ''], session);
      const after = linkLogin(identity, before, newId);
      await saveUser(db, { before, after }, session);
      return after;
    });
  } catch (error) {
    if (!isDuplicate(error)) throw error;
    return userBySubject(db, identity.subject);
  }
}

export const callerBySubject = (
  context: AppContext,
  subject: string,
  identify: () => Promise<Identity>,
): Promise<Caller> =>
  admitFound(
    context,
    async () => (await userBySubject(context.db, subject)) ?? firstLogin(context, await identify()),
  );

export const tokenFor = (
  { tokenKey, config }: AppContext,
  { userId }: Pick<User, 'userId'>,
  hours = config.TOKEN_HOURS,
): string => signToken(tokenKey, 'api', { sub: userId }, hours * 3600);

/** The code is in the fragment, which browsers send to no server and no log. */
export const signInLinkFor = ({ tokenKey, config }: AppContext, { userId }: User): string =>
  `${config.PUBLIC_URL}/#/sign-in?code=${signToken(tokenKey, 'sign-in-link', { sub: userId }, LINK_MINUTES * 60)}`;

export async function redeemSignInLink(context: AppContext, code: string): Promise<string> {
  const userId =
    readToken(context.tokenKey, 'sign-in-link', code)?.sub ??
    refuse(unauthenticated('This sign-in link is not valid, or has expired.'));
  return tokenFor(context, (await callerById(context, userId)).actor);
}

export async function existingUser({ db }: AppContext, email: string): Promise<User> {
  const user = await userByEmail(db, email.trim().toLowerCase());
  if (!user?.isActive)
    throw new SetupError(
      user ? `${email} has been deactivated.` : `No user has the e-mail address ${email}.`,
    );
  return user;
}
