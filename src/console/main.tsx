import { render, type VNode } from 'preact';
import type { User } from './api/types.ts';
import { useApi } from './hooks/loading.ts';
import { usePlace } from './hooks/location.ts';
import { Me } from './hooks/me.ts';
import { SignIn } from './pages/sign-in.tsx';
import { Loaded } from './parts/states.tsx';
import { Shell } from './shell.tsx';

function SignedIn(): VNode {
  const me = useApi<User>('/me');
  if (me.error?.status === 401) return <SignIn />;
  return (
    <Loaded from={me}>
      {({ data }) => (
        <Me.Provider value={data}>
          <Shell />
        </Me.Provider>
      )}
    </Loaded>
  );
}

function App(): VNode {
  const { path } = usePlace();
  return path === '/sign-in' ? <SignIn /> : <SignedIn />;
}

render(<App />, document.getElementById('app') ?? document.body);
