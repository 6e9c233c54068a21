import { route } from './routes.ts';
import { send } from './send.ts';
import { dropUploadsFor, hasUnsentFiles, NOT_OPENED } from './uploads.ts';

// The session is a cookie that no script can read, and all tabs share it. So they tell each other when it changes.
const tabs = new BroadcastChannel('session');
tabs.onmessage = () => location.reload();

export function sessionChanged(): void {
  tabs.postMessage(null);
  location.reload();
}

/** Signing out also drops the drafts. A session that merely ends does not. */
export async function signOut(): Promise<void> {
  if (hasUnsentFiles())
    throw new Error('A file has not been sent yet. Wait for it or remove it, and then sign out.');
  await send({ to: route('POST /auth/sign-out'), etag: null });
  for (const key of Object.keys(localStorage)) if (/^(draft|sent) /.test(key)) localStorage.removeItem(key);
  dropUploadsFor(NOT_OPENED);
  sessionChanged();
}
