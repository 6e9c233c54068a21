import { render, type VNode } from 'preact';
import { currentToken } from './api/session.ts';
import type { User } from './api/types.ts';
import { useApi } from './hooks/loading.ts';
import { usePlace, useWindowEvent } from './hooks/location.ts';
import { Me } from './hooks/me.ts';
import { SignIn } from './pages/sign-in.tsx';
import { Loaded } from './parts/states.tsx';
import { Shell } from './shell.tsx';

function SignedIn(): VNode {
  return (
    <Loaded from={useApi<User>('/me')}>
      {({ data }) => (
        <Me.Provider value={data}>
          <Shell />
        </Me.Provider>
      )}
    </Loaded>
  );
}

function App(): VNode {
  const token = useWindowEvent('session', currentToken);
  const { path } = usePlace();
  return token === null || path === '/sign-in' ? <SignIn /> : <SignedIn key={token} />;
}

render(<App />, document.getElementById('app') ?? document.body);
