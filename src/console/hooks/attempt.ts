import { useEffect, useRef, useState } from 'preact/hooks';
import { ApiError, asApiError } from '../api/client.ts';
import { refreshAll } from '../api/queries.ts';
import { announce } from '../parts/announcements.tsx';
import { screenChanged } from './seen.ts';

/** Work gives the message that confirms its command. It gives nothing if it has changed nothing at the service. */
type Work = () => Promise<string | undefined>;

interface Attempt {
  isBusy: boolean;
  failure: ApiError | null;
  /** Does nothing while an earlier attempt is still running. */
  attempt: (work: Work) => Promise<void>;
}

const OUTDATED =
  'Someone changed this while you had it open, so nothing was saved. Check how it stands now, and try again if you still want to.';

/** These refusals suggest that the screen is out of date. */
const SHOWS_AFRESH = [403, 404, 409, 412];

/** The time that a page may take to draw what it has just read. */
const DRAWN_MS = 250;

/** Runs what a button or a form does. Success is confirmed only after the answer, and a failure is never lost. */
export function useAttempt(): Attempt {
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState<ApiError | null>(null);
  const state = useRef({ isBusy: false, isOnScreen: true }).current;
  useEffect(() => () => void (state.isOnScreen = false), []);

  async function showAfresh(): Promise<void> {
    await refreshAll();
    screenChanged();
  }

  async function fail(error: ApiError): Promise<void> {
    const shown = error.status === 412 ? new ApiError({ status: 412, detail: OUTDATED }) : error;
    setFailure(shown);
    if (SHOWS_AFRESH.includes(error.status)) {
      await showAfresh();
      await new Promise((resolve) => setTimeout(resolve, DRAWN_MS));
    }
    // The template may have gained a field or a choice since the form was drawn.
    else if (error.fields.some(({ path }) => path.startsWith('fields.'))) void refreshAll();
    // The page may have been left, or the fresh one may no longer have the form that would show the failure.
    if (!state.isOnScreen) announce(shown.message, 'warn');
  }

  async function attempt(work: Work): Promise<void> {
    if (state.isBusy) return;
    setBusy((state.isBusy = true));
    setFailure(null);
    try {
      const done = await work();
      if (done !== undefined) {
        if (done) announce(done);
        await showAfresh();
      }
    } catch (error) {
      await fail(asApiError(error));
    }
    setBusy((state.isBusy = false));
  }
  return { isBusy, failure, attempt };
}
