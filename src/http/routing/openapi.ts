import { LIMITS } from '../../domain/limits.ts';
import { VERSION } from '../../platform/package.ts';
import type { Components, JsonSchema, Shape } from '../../platform/shapes/shape.ts';
import { operationIdOf, pathIdOf } from './operation-ids.ts';
import { problemShape } from './problem.ts';
import { API_PREFIX, permissionsFor, type Route } from './route.ts';

const PROBLEMS: Record<number, string> = {
  400: 'Bad input; `errors` names each field',
  401: 'No valid token',
  403: 'Not yours to do',
  404: 'No such thing, or none that you may see',
  409: 'Not in this state',
  412: 'It has changed since the `If-Match` edition',
  413: 'Too large',
  415: 'Not an accepted type',
  429: 'Over the rate limit',
  503: 'The service is too busy, or the database or an outside service is not answering. See `Retry-After`',
};

const SIGN_IN_TAG = 'Sign-in';

const FILE_FORM = {
  type: 'object',
  properties: { file: { type: 'string', format: 'binary' } },
  required: ['file'],
  additionalProperties: false,
};

const propertiesOf = (schema: JsonSchema): [string, JsonSchema][] =>
  Object.entries((schema.properties ?? {}) as Record<string, JsonSchema>);

/** A range becomes one parameter for each bound, such as `utilizedBudget[gt]`. An object with free keys stays one. */
function parameters(
  place: 'path' | 'query',
  shape: Shape<unknown> | undefined,
  components: Components,
): object[] {
  const schema = shape?.json(components) ?? {};
  return propertiesOf(schema).flatMap(([name, field]): object[] =>
    field.properties
      ? propertiesOf(field).map(([bound, limit]) => ({ name: `${name}[${bound}]`, in: place, schema: limit }))
      : [
          {
            name,
            in: place,
            required: (schema.required as string[]).includes(name),
            description: field.description,
            schema: field,
            ...(field.type === 'object' && { style: 'deepObject', explode: true }),
          },
        ],
  );
}

const header = (name: string, description: string, maxLength?: number): object => ({
  name,
  in: 'header',
  description,
  schema: { type: 'string', maxLength },
});

function requestBody(
  { body, takesFile }: Pick<Route, 'body' | 'takesFile'>,
  components: Components,
): object | undefined {
  if (takesFile) return { required: true, content: { 'multipart/form-data': { schema: FILE_FORM } } };
  return (
    body && {
      required: body.joi.validate({}).error !== undefined,
      content: { 'application/json': { schema: body.json(components) } },
    }
  );
}

function responseHeaders({ hasEtag, headers = {} }: Route['returns']): object | undefined {
  const schema = { type: 'string' };
  const all = Object.entries(headers).map(([name, description]): [string, object] => [
    name,
    { description, schema },
  ]);
  if (hasEtag) all.push(['ETag', { schema }]);
  return all.length > 0 ? Object.fromEntries(all) : undefined;
}

const problems = (statuses: number[]): object =>
  Object.fromEntries(statuses.map((code) => [code, { $ref: `#/components/responses/${code}` }]));

function operation(route: Route, components: Components): object {
  const { method, path, summary, status = 200, returns } = route;
  const permissions = permissionsFor(route);
  const isCommand = method !== 'get';
  const ifMatch = route.ifMatch ?? (path.includes(':requestId') ? 'the request' : undefined);
  const statuses = [400, 401, 403, 404, 409, ...(isCommand ? [412, 413, 415] : []), 429, 503];
  return {
    summary,
    description:
      permissions.length > 0
        ? `Needs the permission ${permissions.map((name) => `\`${name}\``).join(' or ')}.`
        : 'Needs no permission.',
    'x-permissions': permissions,
    parameters: [
      ...parameters('path', route.params, components),
      ...parameters('query', route.query, components),
      ...(isCommand
        ? [header('Idempotency-Key', 'A repeat of a success gets the first answer', LIMITS.nameLength)]
        : []),
      ...(isCommand && ifMatch ? [header('If-Match', `The \`ETag\` of ${ifMatch}, as you read it`)] : []),
    ],
    requestBody: requestBody(route, components),
    responses: {
      [status]: {
        description: 'Success',
        content: returns.content(components),
        headers: responseHeaders(returns),
      },
      431: { description: 'The URL and headers together are longer than 16 kB' },
      ...problems(statuses),
    },
  };
}

/** A route that needs no token. One without an answer redirects. */
export interface PublicRoute extends Pick<Route, 'method' | 'path' | 'summary' | 'query' | 'body'> {
  operationId: string;
  status?: 202 | 302;
  answer?: Shape<unknown>;
}

function publicOperation(route: PublicRoute, components: Components): object {
  const { operationId, summary, query, status = 200, answer } = route;
  return {
    operationId,
    summary,
    tags: [SIGN_IN_TAG],
    security: [],
    parameters: parameters('query', query, components),
    requestBody: requestBody(route, components),
    responses: {
      [status]: answer
        ? { description: 'Success', content: { 'application/json': { schema: answer.json(components) } } }
        : { description: 'A redirect', headers: { Location: { schema: { type: 'string' } } } },
      ...problems([400, 401, 403, 404, 429, 503]),
    },
  };
}

const webhookOperation = (event: Shape<unknown>, components: Components): object => ({
  operationId: 'receiveEvent',
  summary: 'An event of a request, posted to each webhook that wants it',
  security: [],
  parameters: Object.entries({
    'webhook-id': 'The same on every repeat of a call',
    'webhook-timestamp': 'Seconds since 1970',
    'webhook-signature': 'As the Standard Webhooks specification says',
  }).map(([name, description]) => ({ ...header(name, description), required: true })),
  requestBody: requestBody({ body: event }, components),
  responses: {
    '2XX': { description: 'The call is delivered. After most other answers it is tried again' },
    410: { description: 'Disables the webhook' },
  },
});

export interface Api {
  resources: Record<string, Route[]>;
  signIn: PublicRoute[];
  webhookEvent: Shape<unknown>;
}

export interface DocumentOptions {
  pathPrefix?: string;
  /** `paths` gives the ids of the first releases, so that a client generated from those keeps its method names. */
  operationIds?: 'names' | 'paths';
}

export function describeApi(
  { resources, signIn, webhookEvent }: Api,
  { pathPrefix, operationIds }: DocumentOptions,
): object {
  const schemas: Components = {};
  const paths: Record<string, Record<string, object>> = {};
  const idOf = operationIds === 'paths' ? pathIdOf : operationIdOf;
  for (const [tag, routes] of Object.entries(resources)) {
    for (const route of routes)
      (paths[API_PREFIX + route.path.replace(/:(\w+)/g, '{$1}')] ??= {})[route.method] = {
        operationId: idOf(route),
        tags: [tag],
        ...operation(route, schemas),
      };
  }
  for (const route of signIn) (paths[route.path] ??= {})[route.method] = publicOperation(route, schemas);
  const content = { 'application/problem+json': { schema: problemShape.json(schemas) } };
  return {
    openapi: '3.1.0',
    info: {
      title: 'Claimflow',
      version: VERSION,
      description: 'Approval workflows and dealer claims. `claimflow token EMAIL` prints a bearer token.',
    },
    servers: [{ url: pathPrefix || '/' }],
    security: [{ bearer: [] }],
    tags: [...Object.keys(resources), SIGN_IN_TAG].map((name) => ({ name })),
    paths,
    webhooks: { event: { post: webhookOperation(webhookEvent, schemas) } },
    components: {
      schemas,
      responses: Object.fromEntries(
        Object.entries(PROBLEMS).map(([status, description]) => [status, { description, content }]),
      ),
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer', description: 'An API key or a token' } },
    },
  };
}
