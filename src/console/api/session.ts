// The session is a cookie that no script can read, and all tabs share it. So they tell each other when it changes.
const tabs = new BroadcastChannel('session');
tabs.onmessage = () => location.reload();

export function sessionChanged(): void {
  tabs.postMessage(null);
  location.reload();
}
