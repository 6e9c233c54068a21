// The token lives in this tab only, so it ends with the tab and each tab can be another person.

const TOKEN = 'token';

export const currentToken = (): string | null => sessionStorage.getItem(TOKEN);

export function setToken(token: string | null): void {
  if (token === null) sessionStorage.removeItem(TOKEN);
  else sessionStorage.setItem(TOKEN, token);
  dispatchEvent(new Event('session'));
}

/** Unlike a token that runs out, this also drops what was typed. */
export function signOut(): void {
  sessionStorage.clear();
  setToken(null);
}
