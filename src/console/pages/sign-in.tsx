import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { addressOf, asApiError, send, withQuery } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import { sessionChanged } from '../api/session.ts';
import { CommandForm } from '../forms/command-form.tsx';
import { Field } from '../forms/fields.tsx';
import { usePlace } from '../hooks/location.ts';
import { Page } from '../parts/layout.tsx';
import { Act, Loaded } from '../parts/states.tsx';

function Methods({ returnTo }: { returnTo: string }): VNode {
  const [isAsked, setAsked] = useState(false);
  return (
    <Loaded from={useApi<{ sso: boolean; email: string }>('/auth/methods')}>
      {({ data: { sso, email } }) => (
        <>
          {sso && (
            <p>
              <a class="button primary" href={addressOf(withQuery('/auth/login', { returnTo }))}>
                Continue with single sign-on
              </a>
            </p>
          )}
          {email !== 'off' && (
            <CommandForm
              path="/auth/email-link"
              label="Send me a link"
              done=""
              submitsOnEnter
              bodyOf={(body) => ({ ...body, returnTo })}
              onDone={() => setAsked(true)}
            >
              <Field
                name="email"
                kind="email"
                label="E-mail address"
                hint={email === 'dealers' ? 'For dealers' : undefined}
              />
            </CommandForm>
          )}
          {isAsked && (
            <p class="notice good" role="status">
              If that address is known here, a link is on its way. It works once, for 15 minutes.
            </p>
          )}
          {!sso && email === 'off' && <p>Ask your contact at the company for a sign-in link.</p>}
        </>
      )}
    </Loaded>
  );
}

/** `hasEnded` says that this tab was signed in until now. */
export function SignIn({ hasEnded = false }: { hasEnded?: boolean }): VNode {
  const {
    path,
    query: { code, error },
  } = usePlace();
  const [failure, setFailure] = useState('');
  async function enter(): Promise<void> {
    try {
      const { data } = await send<{ returnTo: string | null }>({ path: '/auth/session', body: { code } });
      // The address is replaced, so that the code does not stay in the history.
      history.replaceState(null, '', `#${data.returnTo ?? '/'}`);
      sessionChanged();
    } catch (refusal) {
      setFailure(asApiError(refusal).message);
    }
  }
  // A link works only once, and a mail scanner may open it first. So a mailed link waits for a press on the button.
  const isMailed = code?.startsWith('cfl_');
  useEffect(() => void (code && !isMailed && enter()), [code]);
  const problem = error ?? failure;
  if (code && !isMailed && !problem)
    return (
      <main class="sign-in">
        <p class="empty" aria-busy="true">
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
          {hasEnded && (
            <p class="notice" role="status">
              Your session has ended. Sign in again to go on where you were.
            </p>
          )}
          {isMailed && !problem ? (
            <Act look="primary" work={enter}>
              Sign in
            </Act>
          ) : (
            <Methods returnTo={path === '/sign-in' ? '/' : location.hash.slice(1) || '/'} />
          )}
        </Page>
      </div>
    </main>
  );
}
