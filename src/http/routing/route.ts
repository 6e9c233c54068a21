import type { Actor } from '../../domain/access/actor.ts';
import { checkPermission, type Permission } from '../../domain/access/permissions.ts';
import { notFound, type Refusal } from '../../domain/refusal.ts';
import type { Shape } from '../../platform/shapes/shape.ts';
import type { Call } from '../../services/context.ts';
import type { Reply } from './replies.ts';

export const API_PREFIX = '/api/v1';

export interface Input<Params, Query, Body> {
  params: Params;
  query: Query;
  body: Body;
}

/** A route is data. Validation, the guards and OpenAPI all come from it. */
export interface Route<Params = unknown, Query = unknown, Body = unknown, Result = unknown> {
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  path: string;
  summary: string;
  /**
   * The permission that the route needs, or several of which any one will do. Rights on a particular request are checked
   * later. Only what tells callers about themselves is open to `anyone` who is signed in.
   */
  needs: Permission | readonly [Permission, ...Permission[]] | 'anyone';
  /** If set, a caller without the permission is told that there is no such thing, of this name. */
  hides?: string;
  params?: Shape<Params>;
  query?: Shape<Query>;
  body?: Shape<Body>;
  /**
   * The body is a multipart upload. The handler gets an attachment as a staged file, a small table as its
   * bytes, and an import as its name and the path of a temporary file.
   */
  takesFile?: 'attachment' | 'table' | 'import';
  /** Its work grows with what is asked for, as an export's does. Few such calls are worked on at a time. */
  isHeavy?: true;
  /** Names the thing whose `ETag` the handler checks `If-Match` against. A path with `:requestId` need not say so. */
  ifMatch?: string;
  status?: 201 | 202;
  returns: Reply<Result>;
  /** Is set where the answer holds a secret, which must not be stored for an idempotency key. */
  withoutSecret?: (result: NoInfer<Result>) => NoInfer<Result>;
  handle: (call: Call, input: Input<Params, Query, Body>) => Promise<NoInfer<Result>>;
}

export const permissionsFor = ({ needs }: Route): readonly Permission[] =>
  needs === 'anyone' ? [] : [needs].flat();

export function whyCannotUse(route: Route, actor: Actor): Refusal | null {
  const [first, ...others] = permissionsFor(route);
  const refusal = first ? checkPermission(actor, first, ...others) : null;
  return refusal && route.hides ? notFound(route.hides) : refusal;
}

/** What a client sends to a route and gets back, as types. */
export interface Signature<
  Name = string,
  Params = unknown,
  Query = unknown,
  Body = unknown,
  Answer = unknown,
> {
  /** The method and the path, such as `GET /me`. */
  name: Name;
  params: Params;
  query: Query;
  body: Body;
  answer: Answer;
}

/** `signature` is never set. It exists so that the compiler can check the console's calls against the route. */
export type SignedRoute<S extends Signature> = Route & { signature?: S };

/** Checks the types of a route's parts against each other, and lets it fit in one list with all others. */
export const route = <
  Method extends Route['method'],
  Path extends string,
  Params,
  Query,
  Body,
  Result,
  Answer,
>(
  spec: Route<Params, Query, Body, Result> & { method: Method; path: Path; returns: Reply<Result, Answer> },
): SignedRoute<Signature<`${Uppercase<Method>} ${Path}`, Params, Query, Body, Answer>> =>
  spec as unknown as Route;
