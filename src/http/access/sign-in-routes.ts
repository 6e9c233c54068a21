// The routes for signing in and out need no token and lie outside `/api/v1`, so they are not in the route table. This
// describes them, for the OpenAPI document and the console's types. `sign-in.ts` serves them.
import { boolean, email, matching, text } from '../../platform/shapes/fields.ts';
import {
  described,
  maybe,
  nullable,
  object,
  oneOf,
  optional,
  type Infer,
} from '../../platform/shapes/shape.ts';
import type { PublicRoute } from '../routing/openapi.ts';
import type { Signature } from '../routing/route.ts';
import { count, string } from '../routing/views.ts';

/**
 * The page to open after signing in. It is only ever put after the `#` of the console's address, so it cannot lead to
 * another site.
 */
const consolePage = matching(/^\/[!-~]{0,1000}$/, 'a page of the console, such as /claims');

export const linkBody = object({ code: text(2_000) });
export const emailLinkBody = object({ email, returnTo: maybe(consolePage) });
export const loginQuery = object({
  returnTo: described(optional(consolePage), 'Without it, the login ends with a bearer token in the address'),
});

const methods = object({ data: object({ sso: boolean, email: oneOf(['off', 'dealers', 'all']) }) });
const linkAsked = object({ data: object({ minutes: described(count, 'How long the link works') }) });
const signedIn = object({ data: object({ returnTo: nullable(string) }) });
const withToken = object({ data: object({ token: string, returnTo: nullable(string) }) });

export type Methods = Infer<typeof methods>;
export type LinkAsked = Infer<typeof linkAsked>;
export type SignedIn = Infer<typeof signedIn>;
export type WithToken = Infer<typeof withToken>;

export type SignInSignatures =
  | Signature<'GET /auth/methods', unknown, unknown, unknown, Methods>
  | Signature<'POST /auth/email-link', unknown, unknown, Infer<typeof emailLinkBody>, LinkAsked>
  | Signature<'POST /auth/session', unknown, unknown, Infer<typeof linkBody>, SignedIn>
  | Signature<'POST /auth/sign-out', unknown, unknown, unknown, { data: object }>;

export const SIGN_IN_ROUTES: PublicRoute[] = [
  {
    method: 'get',
    path: '/auth/methods',
    operationId: 'getSignInMethods',
    summary: 'Say which ways to sign in are on',
    answer: methods,
  },
  {
    method: 'post',
    path: '/auth/email-link',
    operationId: 'askForSignInLink',
    summary: 'Mail a sign-in link. The answer is the same for any address',
    body: emailLinkBody,
    status: 202,
    answer: linkAsked,
  },
  {
    method: 'post',
    path: '/auth/link',
    operationId: 'signInForToken',
    summary: "Exchange a link's code for a bearer token and a session cookie",
    body: linkBody,
    answer: withToken,
  },
  {
    method: 'post',
    path: '/auth/session',
    operationId: 'signInForSession',
    summary: "Exchange a link's code for a session cookie alone",
    body: linkBody,
    answer: signedIn,
  },
  {
    method: 'get',
    path: '/auth/login',
    operationId: 'beginSingleSignOn',
    summary: 'Send a browser to the identity provider',
    query: loginQuery,
    status: 302,
  },
  {
    method: 'get',
    path: '/auth/callback',
    operationId: 'endSingleSignOn',
    summary: 'Take a browser back from the identity provider, and send it to the console',
    status: 302,
  },
  {
    method: 'post',
    path: '/auth/sign-out',
    operationId: 'signOut',
    summary: "End the cookie's session",
    answer: object({ data: object({}) }),
  },
];
