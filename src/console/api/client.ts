import type { Address, AnswerOf, FileName, RouteName } from './routes.ts';
import type { Problem } from './types.ts';

export class ApiError extends Error {
  /** It is 0 if no answer came. */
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

  /** True if the service has said no. After any other failure, the same call may yet succeed. */
  get isRefusal(): boolean {
    return this.status >= 400 && this.status < 500 && ![401, 408, 429].includes(this.status);
  }
}

export const asApiError = (error: unknown): ApiError =>
  error instanceof ApiError
    ? error
    : new ApiError({ status: 400, detail: error instanceof Error ? error.message : String(error) });

export const newKey = (): string => crypto.getRandomValues(new Uint32Array(4)).join('-');

function unreachable(): never {
  throw new ApiError({
    status: 0,
    detail: 'The service cannot be reached. Check your connection and try again.',
  });
}

type Content = Pick<RequestInit, 'body' | 'headers' | 'signal'>;

async function fetchApi({ name, method, url }: Address, content: Content = {}): Promise<Response> {
  const response = await fetch(url, { method, ...content }).catch(unreachable);
  if (response.ok) return response;
  const { status } = response;
  if (status === 401 && name !== 'GET /me') dispatchEvent(new Event('signed-out'));
  // A proxy in front of the service answers in its own way.
  const detail =
    status === 413
      ? 'This is too large to send.'
      : 'The service is not answering properly. Try again in a moment.';
  throw new ApiError({ detail, ...((await response.json().catch(() => ({}))) as Partial<Problem>), status });
}

/** Makes a call that changes nothing, or a command for `send`. */
export async function call<Name extends RouteName>(
  address: Address<Name>,
  content?: Content,
): Promise<AnswerOf<Name> & { isReplay: boolean }> {
  const response = await fetchApi(address, content);
  const answer: unknown = {
    ...((await response.json().catch(unreachable)) as object),
    etag: response.headers.get('etag') ?? '',
    isReplay: response.headers.has('idempotent-replayed'),
  };
  return answer as AnswerOf<Name> & { isReplay: boolean };
}

export function uploadOf(file: File): FormData {
  const body = new FormData();
  body.set('file', file);
  return body;
}

/**
 * The file is fetched and then handed to the browser, so that a refusal shows as a message and not as a file. This gives
 * the warnings that came with it.
 */
export async function download(address: Address<FileName>): Promise<string[]> {
  const response = await fetchApi(address);
  const disposition = response.headers.get('content-disposition') ?? '';
  const encoded = /filename\*=UTF-8''([^;]+)/.exec(disposition)?.[1];
  const fileName = encoded
    ? decodeURIComponent(encoded)
    : (/filename="?([^"]+)/.exec(disposition)?.[1] ?? '');
  const href = URL.createObjectURL(await response.blob().catch(unreachable));
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  const warnings = response.headers.get('warning')?.match(/"(?:[^"\\]|\\.)*"/g) ?? [];
  return warnings.map((quoted) => JSON.parse(quoted) as string);
}
