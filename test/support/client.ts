import { setTimeout as sleep } from 'node:timers/promises';
import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { expect } from 'chai';
import { openApiDocument } from '../../src/http/openapi.ts';

export const openApi = JSON.parse(JSON.stringify(openApiDocument()));
// Clients must accept details that are added later, but no test may meet one that is not described.
openApi.components.schemas.ActivityDetails.additionalProperties = false;

export const ajv = addFormats(
  new Ajv({ strict: false, inlineRefs: false, code: { optimize: false } }),
).addSchema(openApi, 'api');

const templates = Object.keys(openApi.paths).map((template) => ({
  template,
  pattern: new RegExp(`^${template.replace(/\{\w+\}/g, '[^/]+')}$`),
}));

export const schemaAt = (...steps) =>
  ajv.getSchema(
    `api#/${steps.map((step) => encodeURIComponent(String(step).replaceAll('/', '~1'))).join('/')}`,
  );

/** Every JSON answer in every test is held to the OpenAPI document. */
function expectDocumented(method, path, { status, body }) {
  const { template } =
    templates.find(
      ({ template, pattern }) => pattern.test(path.split('?')[0]) && openApi.paths[template][method],
    ) ?? {};
  if (!template) return;
  if (!(status in openApi.paths[template][method].responses))
    expect.fail(`${method} ${path} answered an undocumented ${status}: ${JSON.stringify(body)}`);
  const fits =
    status < 300
      ? schemaAt('paths', template, method, 'responses', status, 'content', 'application/json', 'schema')
      : schemaAt('components', 'schemas', 'Problem');
  expect(fits(body), `${method} ${path}: ${ajv.errorsText(fits.errors)}`).to.equal(true);
}

class Refused extends Error {
  constructor(answer) {
    super(`${answer.status} ${JSON.stringify(answer.body)}`);
    this.answer = answer;
  }
}

/** `call` gives any answer whole. `get`, `post` and the rest give the data of a success, and throw otherwise. */
export function clientFor(url, token, usualHeaders = {}) {
  async function call(method, path, body, headers = {}) {
    const isJson = body !== undefined && Object.getPrototypeOf(body) === Object.prototype;
    const response = await fetch(`${url}/api/v1${path}`, {
      method: method.toUpperCase(),
      body: isJson ? JSON.stringify(body) : body,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(isJson && { 'content-type': 'application/json' }),
        ...usualHeaders,
        ...headers,
      },
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const answer = {
      status: response.status,
      headers: response.headers,
      bytes,
      body: /json/.test(response.headers.get('content-type')) ? JSON.parse(bytes) : null,
    };
    if (answer.body) expectDocumented(method, `/api/v1${path}`, answer);
    return answer;
  }
  const whole = async (...args) => {
    const answer = await call(...args);
    if (answer.status >= 300) throw new Refused(answer);
    return answer;
  };
  const verb =
    (method) =>
    async (...args) =>
      (await whole(method, ...args)).body.data;
  return {
    token,
    call,
    whole,
    get: verb('get'),
    post: verb('post'),
    put: verb('put'),
    patch: verb('patch'),
    delete: verb('delete'),
    page: async (path) => (await whole('get', path)).body,
    async all(path, limit = 200) {
      const rows = [];
      for (let cursor = ''; cursor !== null;) {
        const { data, page } = await this.page(
          `${path}${path.includes('?') ? '&' : '?'}limit=${limit}${cursor && `&cursor=${cursor}`}`,
        );
        rows.push(...data);
        cursor = page.nextCursor;
      }
      return rows;
    },
  };
}

/** Expects a refusal with that status and, if given, that code. Gives the problem. */
export async function refused(status, attempt, code) {
  const { answer } = await attempt.then(
    () => expect.fail(`expected ${status}, but it succeeded`),
    (error) => (error instanceof Refused ? error : Promise.reject(error)),
  );
  expect(answer.status, JSON.stringify(answer.body)).to.equal(status);
  if (code) expect(answer.body.code).to.equal(code);
  return answer.body;
}

export const badFields = async (attempt) => (await refused(400, attempt)).errors.map(({ path }) => path);

/** Tries until `check` stops throwing. The limit only ends a hopeless wait. */
export async function eventually(check, limitMs = 30_000) {
  const giveUpAt = Date.now() + limitMs;
  // The pause grows, because checking takes the processor from the work that is waited for.
  for (let pauseMs = 20; ; await sleep((pauseMs = Math.min(200, 1.5 * pauseMs)))) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > giveUpAt) throw error;
    }
  }
}

export const pluck = (rows, field) => rows.map((row) => row[field]);
