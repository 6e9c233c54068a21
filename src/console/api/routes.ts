// The API's routes, typed from the server's own table. Only types cross over; no server code is bundled.
import type { SignInSignatures } from '../../http/access/sign-in-routes.ts';
import type { Signatures } from '../../http/routes.ts';

type Routes = { [Each in Signatures | SignInSignatures as Each['name']]: Each };

/** A method and a path, such as `GET /me`. */
export type RouteName = keyof Routes;

/** JSON has no dates. An object with free keys is plain JSON already. */
type AsJson<T> = T extends Date
  ? string
  : T extends object
    ? string extends keyof T
      ? T
      : { [K in keyof T]: AsJson<T[K]> }
    : T;

export type BodyOf<Name extends RouteName> = Routes[Name]['body'];
export type AnswerOf<Name extends RouteName> = AsJson<Routes[Name]['answer']> & { etag: string };
export type DataOf<Name extends RouteName> = AnswerOf<Name> extends { data: infer Data } ? Data : never;
export type RowOf<Name extends RouteName> = DataOf<Name> extends (infer Row)[] ? Row : never;
export type ParametersOf<Name extends RouteName> = Routes[Name]['query'];

/** A parameter may also be given as the text that an address holds. An empty one is left out. */
export type QueryOf<Name extends RouteName> = {
  [K in keyof ParametersOf<Name>]?: ParametersOf<Name>[K] | string | null;
};

type RoutesAnswering<Answer> = {
  [Name in RouteName]: Routes[Name]['answer'] extends Answer ? Name : never;
}[RouteName];

export type ListName = RoutesAnswering<{ data: unknown[]; page: unknown }> & `GET ${string}`;
export type FileName = RoutesAnswering<'file'>;

/** Where a call goes. `url` is relative, so that the console works under any path. */
export interface Address<Name extends RouteName = RouteName> {
  name: Name;
  method: string;
  url: string;
}

type Input<Name extends RouteName> = Name extends `${string}/:${string}`
  ? [input: Routes[Name]['params'] & QueryOf<Name>]
  : unknown extends ParametersOf<Name>
    ? [input?: Record<string, never>]
    : [input?: object & QueryOf<Name>];

function pairsOf([name, value]: [string, unknown]): [string, string][] {
  if (Array.isArray(value)) return value.flatMap((each) => pairsOf([name, each]));
  if (typeof value === 'object' && value !== null)
    return Object.entries(value).flatMap(([bound, limit]) => pairsOf([`${name}[${bound}]`, limit]));
  const isGiven =
    typeof value === 'number' || typeof value === 'boolean' || (typeof value === 'string' && value);
  return isGiven ? [[name, String(value)]] : [];
}

/** Adds a query to a path, leaving out the empty values. */
export function withQuery(path: string, query: object): string {
  const text = new URLSearchParams(Object.entries(query).flatMap(pairsOf)).toString();
  return text ? `${path}${path.includes('?') ? '&' : '?'}${text}` : path;
}

/** Gives a route's address. Of `input`, what the path does not name goes into the query. */
export function route<Name extends RouteName>(name: Name, ...[input = {}]: Input<Name>): Address<Name> {
  const [method = '', pattern = ''] = name.split(' ');
  const unused = new Map<string, unknown>(Object.entries(input));
  const path = pattern.replace(/:(\w+)/g, (_match, parameter: string) => {
    const value = String(unused.get(parameter));
    unused.delete(parameter);
    return encodeURIComponent(value);
  });
  const base = path.startsWith('/auth/') ? path.slice(1) : `api/v1${path}`;
  return { name, method, url: withQuery(base, Object.fromEntries(unused)) };
}

/** Gives the same address with more in its query. */
export const narrowed = <Name extends RouteName>(address: Address<Name>, query: object): Address<Name> => ({
  ...address,
  url: withQuery(address.url, query),
});
