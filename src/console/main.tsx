import { QueryClientProvider, useQuery } from '@tanstack/preact-query';
import { render, type VNode } from 'preact';
import { asApiError, call } from './api/client.ts';
import { readHasDealers } from './api/has-dealers.ts';
import { queries, refresh } from './api/queries.ts';
import { route } from './api/routes.ts';
import { loadUploads } from './api/uploads.ts';
import { setTimeZone } from './format.ts';
import { usePlace } from './hooks/location.ts';
import { Me, type SignedInUser } from './hooks/me.ts';
import { ignoreSecondClicks } from './hooks/seen.ts';
import { SignIn } from './pages/sign-in.tsx';
import { Loaded } from './parts/states.tsx';
import { Shell } from './shell.tsx';

// Any call may find that the session has ended. Reading the user again then leads to the sign-in page.
addEventListener('signed-out', () => void refresh('GET /me'));
ignoreSecondClicks();

let preparedFor: string | undefined;
/** The user is read again after every command. Once there is a dealer, that need not be asked again. */
let hasDealers = false;

/** Gives the user, once all that every page needs is at hand. Gives null if nobody is signed in. */
async function readUser(): Promise<SignedInUser | null> {
  try {
    const { data: user } = await call(route('GET /me'));
    if (preparedFor !== user.userId) {
      const [calendar] = await Promise.all([call(route('GET /calendar')), loadUploads(user.userId)]);
      setTimeZone(calendar.data.timeZone);
      preparedFor = user.userId;
    }
    hasDealers ||= await readHasDealers(user);
    return { ...user, hasDealers };
  } catch (error) {
    if (asApiError(error).status === 401) return null;
    throw error;
  }
}

function SignedIn(): VNode {
  const me = useQuery({ queryKey: ['GET /me'], queryFn: readUser });
  // The page's own parts say when they are stale. The user's name and role need no such notice.
  const isKnown = me.data !== undefined && !(me.error && asApiError(me.error).isRefusal);
  return (
    <Loaded from={isKnown ? { ...me, error: null } : me}>
      {(user) =>
        user ? (
          <Me.Provider
            key={`${user.userId} ${user.permissions.join()} ${user.dealerCodes.join()}`}
            value={user}
          >
            <Shell />
          </Me.Provider>
        ) : (
          <SignIn hasEnded={preparedFor !== undefined} />
        )
      }
    </Loaded>
  );
}

const App = (): VNode => (
  <QueryClientProvider client={queries}>
    {usePlace().path === '/sign-in' ? <SignIn /> : <SignedIn />}
  </QueryClientProvider>
);

render(<App />, document.getElementById('app') ?? document.body);
