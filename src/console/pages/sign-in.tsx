import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { asApiError, send } from '../api/client.ts';
import { setToken } from '../api/session.ts';
import { useApi } from '../hooks/loading.ts';
import { usePlace } from '../hooks/location.ts';
import { Page } from '../parts/layout.tsx';
import { Loaded } from '../parts/states.tsx';

const RETURN_TO = 'return to';

/** Replaces the address, so that no code or token stays in the history. */
function enter(token: string): void {
  location.replace(sessionStorage.getItem(RETURN_TO) ?? '#/');
  sessionStorage.removeItem(RETURN_TO);
  setToken(token);
}

export function SignIn(): VNode {
  const {
    path,
    query: { code, token, error },
  } = usePlace();
  const [failure, setFailure] = useState('');
  const methods = useApi<{ sso: boolean }>('/auth/methods');
  useEffect(() => {
    if (path !== '/sign-in') sessionStorage.setItem(RETURN_TO, location.hash || '#/');
    else if (token) enter(token);
    else if (code)
      send<{ token: string }>({ path: '/auth/link', body: { code } }).then(
        ({ data }) => enter(data.token),
        (refusal: unknown) => setFailure(asApiError(refusal).message),
      );
  }, [path, code, token]);

  const problem = error ?? failure;
  if (!problem && (code ?? token))
    return (
      <main class="sign-in">
        <p class="empty" role="status">
          Signing you in…
        </p>
      </main>
    );
  return (
    <main class="sign-in">
      <div class="card">
        <Page title="Sign in to Claimflow">
          {problem && (
            <p class="notice bad" role="alert">
              {problem}
            </p>
          )}
          <Loaded from={methods}>
            {({ data }) =>
              data.sso ? (
                <a class="button primary" href="/auth/login">
                  Continue with single sign-on
                </a>
              ) : (
                <>
                  <p>Open a sign-in link. An administrator makes one, good for 15 minutes, with:</p>
                  <code>claimflow token YOUR_EMAIL --link</code>
                </>
              )
            }
          </Loaded>
        </Page>
      </div>
    </main>
  );
}
