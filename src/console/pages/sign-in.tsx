import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { asApiError, send, withQuery } from '../api/client.ts';
import { sessionChanged } from '../api/session.ts';
import { useApi } from '../hooks/loading.ts';
import { usePlace } from '../hooks/location.ts';
import { Page } from '../parts/layout.tsx';
import { Loaded } from '../parts/states.tsx';

export function SignIn(): VNode {
  const {
    path,
    query: { code, error },
  } = usePlace();
  const [failure, setFailure] = useState('');
  const [isAsked, setAsked] = useState(false);
  const methods = useApi<{ sso: boolean; email: string }>('/auth/methods');
  const returnTo = path === '/sign-in' ? '/' : location.hash.slice(1) || '/';
  const fail = (refusal: unknown): void => setFailure(asApiError(refusal).message);
  const enter = (): void =>
    void send<{ returnTo: string | null }>({ path: '/auth/session', body: { code } }).then(({ data }) => {
      history.replaceState(null, '', `#${data.returnTo ?? '/'}`);
      sessionChanged();
    }, fail);
  // A mail scanner may run this page, so a mailed link waits for a press.
  const isMailed = code?.startsWith('cfl_');
  useEffect(() => {
    if (code && !isMailed) enter();
  }, [code]);
  const ask = (event: SubmitEvent): void => {
    event.preventDefault();
    const email = new FormData(event.currentTarget as HTMLFormElement).get('email');
    send({ path: '/auth/email-link', body: { email, returnTo } }).then(() => setAsked(true), fail);
  };
  const problem = error ?? failure;
  if (!problem && code && !isMailed)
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
          {isMailed && !problem ? (
            <button class="primary" onClick={enter}>
              Sign in
            </button>
          ) : (
            <Loaded from={methods}>
              {({ data }) => (
                <>
                  {data.sso && (
                    <a class="button primary" href={withQuery('auth/login', { returnTo })}>
                      Continue with single sign-on
                    </a>
                  )}
                  {data.email !== 'off' && (
                    <form onSubmit={ask}>
                      <label>
                        E-mail <input name="email" type="email" required />
                      </label>
                      <button>Send me a link</button>
                    </form>
                  )}
                  {isAsked && <p role="status">If that address is known here, a link is on its way.</p>}
                  {!data.sso && data.email === 'off' && <p>Ask your administrator for a sign-in link.</p>}
                </>
              )}
            </Loaded>
          )}
        </Page>
      </div>
    </main>
  );
}
