import { QueryClientProvider } from '@tanstack/preact-query';
import { render, type VNode } from 'preact';
import { ApiError } from './api/client.ts';
import { queries, useApi } from './api/queries.ts';
import type { User } from './api/types.ts';
import { usePlace } from './hooks/location.ts';
import { Me } from './hooks/me.ts';
import { SignIn } from './pages/sign-in.tsx';
import { Loaded } from './parts/states.tsx';
import { Shell } from './shell.tsx';

// Any call may find that the session has ended. Reading the user again then leads to the sign-in page.
addEventListener('signed-out', () => void queries.invalidateQueries({ queryKey: ['/me'] }));

function SignedIn(): VNode {
  const me = useApi<User>('/me');
  if (me.error instanceof ApiError && me.error.status === 401)
    return <SignIn hasEnded={me.data !== undefined} />;
  return (
    <Loaded from={me}>
      {({ data }) => (
        <Me.Provider key={data.userId} value={data}>
          <Shell />
        </Me.Provider>
      )}
    </Loaded>
  );
}

const App = (): VNode => (
  <QueryClientProvider client={queries}>
    {usePlace().path === '/sign-in' ? <SignIn /> : <SignedIn />}
  </QueryClientProvider>
);

render(<App />, document.getElementById('app') ?? document.body);
