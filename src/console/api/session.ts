import { send } from './client.ts';

// The session is a cookie that no script can read, and all tabs share it. So they tell each other when it changes.
const tabs = new BroadcastChannel('session');
tabs.onmessage = () => location.reload();

export function sessionChanged(): void {
  tabs.postMessage(null);
  location.reload();
}

/** Signing out also drops the drafts. A session that merely ends does not. */
export async function signOut(): Promise<void> {
  await send({ path: '/auth/sign-out' });
  for (const key of Object.keys(localStorage)) if (key.startsWith('draft ')) localStorage.removeItem(key);
  sessionChanged();
}
