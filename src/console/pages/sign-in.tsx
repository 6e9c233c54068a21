import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { asApiError } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import { route, withQuery } from '../api/routes.ts';
import { send } from '../api/send.ts';
import { sessionChanged } from '../api/session.ts';
import { CommandForm } from '../forms/command-form.tsx';
import { Field } from '../forms/fields.tsx';
import { usePlace } from '../hooks/location.ts';
import { Act } from '../parts/buttons.tsx';
import { Page } from '../parts/layout.tsx';
import { Loaded } from '../parts/states.tsx';

function Methods({ returnTo }: { returnTo: string }): VNode {
  const [minutes, setMinutes] = useState<number>();
  return (
    <Loaded from={useApi(route('GET /auth/methods'))}>
      {({ data: { sso, email } }) => (
        <>
          {sso && (
            <p>
              <a class="button primary" href={withQuery('auth/login', { returnTo })}>
                Continue with single sign-on
              </a>
            </p>
          )}
          {email !== 'off' && (
            <CommandForm
              to={route('POST /auth/email-link')}
              etag={null}
              label="Send me a link"
              done=""
              isHarmless
              fixed={{ returnTo }}
              onDone={({ data }) => setMinutes(data.minutes)}
            >
              {(field) => (
                <Field
                  name={field('email')}
                  kind="email"
                  label="E-mail address"
                  hint={email === 'dealers' ? 'For dealers' : undefined}
                />
              )}
            </CommandForm>
          )}
          {minutes !== undefined && (
            <p class="notice good" role="status">
              If that address is known here, a link is on its way. It works once, for {minutes} minutes.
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
      const { data } = await send({
        to: route('POST /auth/session'),
        etag: null,
        body: { code: code ?? '' },
      });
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
