import type { Problem } from './types.ts';

export class ApiError extends Error {
  readonly status: number;
  readonly code?: string;
  readonly fields: NonNullable<Problem['errors']>;
  /** How a refused file was read. */
  readonly columns: Problem['columns'];

  constructor({
    status,
    code,
    detail,
    errors = [],
    columns,
  }: Pick<Problem, 'status' | 'detail'> & Partial<Problem>) {
    super(detail);
    this.status = status;
    this.code = code;
    this.fields = errors;
    this.columns = columns;
  }
}

export const asApiError = (error: unknown): ApiError =>
  error instanceof ApiError ? error : new ApiError({ status: 0, detail: String(error) });

export interface Command {
  method?: 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** The path is taken to be under /api/v1, unless it starts with /auth. */
  path: string;
  body?: object;
  etag?: string;
}

export interface Answer<T> {
  data: T;
  etag: string;
  page?: { nextCursor: string | null; total?: number };
  meta?: { stale?: boolean; warnings?: string[] };
}

export const newKey = (): string => crypto.getRandomValues(new Uint32Array(4)).join('-');

/** Addresses are relative, so that the console works under any path. */
export const addressOf = (path: string): string =>
  path.startsWith('/auth/') ? path.slice(1) : `api/v1${path}`;

async function fetchApi(
  path: string,
  init: Omit<RequestInit, 'headers'> & { headers?: Record<string, string> } = {},
): Promise<Response> {
  const response = await fetch(addressOf(path), init).catch(() => {
    throw new ApiError({
      status: 0,
      detail: 'The service cannot be reached. Check your connection and try again.',
    });
  });
  if (response.ok) return response;
  if (response.status === 401 && path !== '/me') dispatchEvent(new Event('signed-out'));

  throw new ApiError(
    (await response.json().catch(() => ({
      status: response.status,
      detail: `The service answered ${response.status}.`,
    }))) as Problem,
  );
}

const answerOf = async <T>(response: Response): Promise<Answer<T>> => ({
  ...((await response.json()) as Answer<T>),
  etag: response.headers.get('etag') ?? '',
});

export const read = async <T>(path: string): Promise<Answer<T>> => answerOf(await fetchApi(path));

export async function send<T>(
  { method = 'POST', path, body, etag }: Command,
  key = newKey(),
): Promise<Answer<T>> {
  const isJson = body !== undefined && !(body instanceof FormData);
  const headers = {
    'idempotency-key': key,
    ...(etag && { 'if-match': etag }),
    ...(isJson && { 'content-type': 'application/json' }),
  };
  return answerOf(await fetchApi(path, { method, headers, body: isJson ? JSON.stringify(body) : body }));
}

export function uploadOf(file: File | undefined): FormData {
  const body = new FormData();
  if (file) body.set('file', file);
  return body;
}

/**
 * The file is fetched and then handed to the browser, so that a refusal shows as a message and not as a file. This gives
 * the warnings that came with it.
 */
export async function download(path: string): Promise<string[]> {
  const response = await fetchApi(path);
  const disposition = response.headers.get('content-disposition') ?? '';
  const encoded = /filename\*=UTF-8''([^;]+)/.exec(disposition)?.[1];
  const fileName = encoded
    ? decodeURIComponent(encoded)
    : (/filename="?([^"]+)/.exec(disposition)?.[1] ?? '');
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  const warnings = response.headers.get('warning')?.match(/"(?:[^"\\]|\\.)*"/g) ?? [];
  return warnings.map((quoted) => JSON.parse(quoted) as string);
}

/** Adds a query to a path, leaving out the empty values. */
export function withQuery(path: string, query: Record<string, string | number | null | undefined>): string {
  const params = new URLSearchParams(
    Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : [])),
  ).toString();
  return params ? `${path}${path.includes('?') ? '&' : '?'}${params}` : path;
}
