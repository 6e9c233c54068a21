import { LIMITS } from '../../domain/limits.ts';
import { VERSION } from '../../platform/package.ts';
import type { Components, JsonSchema, Shape } from '../../platform/shapes/shape.ts';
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

const FILE_FORM = {
  type: 'object',
  properties: { file: { type: 'string', format: 'binary' } },
  required: ['file'],
  additionalProperties: false,
};

const propertiesOf = (schema: JsonSchema): [string, JsonSchema][] =>
  Object.entries((schema.properties ?? {}) as Record<string, JsonSchema>);

/** A range becomes one parameter for each bound, such as `utilizedBudget[gt]`. */
function parameters(
  place: 'path' | 'query',
  shape: Shape<unknown> | undefined,
  components: Components,
): object[] {
  const schema = shape?.json(components) ?? {};
  return propertiesOf(schema).flatMap(([name, field]): object[] =>
    field.type === 'object'
      ? propertiesOf(field).map(([bound, limit]) => ({ name: `${name}[${bound}]`, in: place, schema: limit }))
      : [
          {
            name,
            in: place,
            required: (schema.required as string[]).includes(name),
            description: field.description,
            schema: field,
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

function requestBody({ body, takesFile }: Route, components: Components): object | undefined {
  if (takesFile) return { required: true, content: { 'multipart/form-data': { schema: FILE_FORM } } };
  return (
    body && {
      required: body.joi.validate({}).error !== undefined,
      content: { 'application/json': { schema: body.json(components) } },
    }
  );
}

function operation(route: Route, tag: string, components: Components): object {
  const { method, path, summary, status = 200, returns } = route;
  const permissions = permissionsFor(route);
  const isCommand = method !== 'get';
  const ifMatch = route.ifMatch ?? (path.includes(':requestId') ? 'the request' : undefined);
  const statuses = [400, 401, 403, 404, 409, ...(isCommand ? [412, 413, 415] : []), 429, 503];
  return {
    operationId: method + path.replace(/[/:-]+(\w)/g, (_match, letter: string) => letter.toUpperCase()),
    summary,
    description:
      permissions.length > 0
        ? `Needs the permission ${permissions.map((name) => `\`${name}\``).join(' or ')}.`
        : 'Needs no permission.',
    'x-permissions': permissions,
    tags: [tag],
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
        headers: returns.hasEtag ? { ETag: { schema: { type: 'string' } } } : undefined,
      },
      431: { description: 'The URL and headers together are longer than 16 kB' },
      ...Object.fromEntries(statuses.map((code) => [code, { $ref: `#/components/responses/${code}` }])),
    },
  };
}

export function openApiDocument(resources: Record<string, Route[]>, pathPrefix = ''): object {
  const schemas: Components = {};
  const paths: Record<string, Record<string, object>> = {};
  for (const [tag, routes] of Object.entries(resources)) {
    for (const route of routes)
      (paths[API_PREFIX + route.path.replace(/:(\w+)/g, '{$1}')] ??= {})[route.method] = operation(
        route,
        tag,
        schemas,
      );
  }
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
    tags: Object.keys(resources).map((name) => ({ name })),
    paths,
    components: {
      schemas,
      responses: Object.fromEntries(
        Object.entries(PROBLEMS).map(([status, description]) => [status, { description, content }]),
      ),
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer', description: 'An API key or a token' } },
    },
  };
}
