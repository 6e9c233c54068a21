// The token lives in this tab only, so it ends with the tab and each tab can be another person.

const TOKEN = 'token';

export const currentToken = (): string | null => sessionStorage.getItem(TOKEN);

export function setToken(token: string | null): void {
  if (token === null) sessionStorage.removeItem(TOKEN);
  else sessionStorage.setItem(TOKEN, token);
  dispatchEvent(new Event('session'));
}

/** Signing out also drops what was typed into forms. An expired token does not. */
export function signOut(): void {
  sessionStorage.clear();
  setToken(null);
}
