import { clientFor } from './client.ts';

export const postJson = (url, body, headers = {}) =>
  fetch(url, {
    method: 'POST',
    body: JSON.stringify(body),
    headers: { 'content-type': 'application/json', ...headers },
  });

export const codeIn = (text) => /code=(\S+)/.exec(text)[1];

/** A client that has the cookie from this answer, as a browser would, and no token. */
export function browserAfter(url, response) {
  const cookie = response.headers
    .getSetCookie()
    .find((line) => line.startsWith('claimflow-session='))
    .split(';')[0];
  return { ...clientFor(url, null, { cookie }), cookie };
}
