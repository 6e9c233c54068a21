// Every command of the console is sent from here.
import { announce } from '../parts/announcements.tsx';
import { ApiError, asApiError, call, newKey, uploadOf } from './client.ts';
import type { Address, AnswerOf, BodyOf, RouteName } from './routes.ts';

export interface Command<Name extends RouteName> {
  to: Address<Name>;
  /**
   * The `ETag` of what is on screen, so that the service refuses the command if that has changed. It is null only where
   * the command does not depend on anything that is shown, as when it makes something new.
   */
  etag: string | null;
  body?: NoInfer<BodyOf<Name>>;
  file?: File;
}

/** For this long, pressing again after a lost answer counts as the same command. */
const REPEAT_MS = 12 * 60 * 60_000;

/** Only a checksum of a command is stored, because a command can hold bank details. */
function checksumOf(text: string): number {
  let sum = 0;
  for (let position = 0; position < text.length; position++)
    sum = (Math.imul(sum, 31) + text.charCodeAt(position)) | 0;
  return sum;
}

/** Keys are also held here, for a browser whose storage is full. */
const unanswered = new Map<string, string>();

/** A command keeps its idempotency key until the service has answered it, also over a reload. */
function keyFor(name: string): string {
  const kept = unanswered.get(name) ?? localStorage.getItem(name);
  const key = kept && Date.now() - parseInt(kept) < REPEAT_MS ? kept : `${Date.now()}-${newKey()}`;
  unanswered.set(name, key);
  try {
    localStorage.setItem(name, key);
  } catch {
    // The key then lasts until the page is reloaded.
  }
  return key;
}

function dropKey(name: string): void {
  unanswered.delete(name);
  localStorage.removeItem(name);
}

let lastSent: Pick<Command<RouteName>, 'to' | 'etag'> | undefined;

/** True if the user's latest command was on this version of a thing. They then expect to be shown a newer one. */
export const wasJustSent = (id: string, etag: string): boolean =>
  lastSent?.etag === etag && lastSent.to.url.includes(id);

const NO_ANSWER =
  'The service cannot be reached, so this may not have been done. Check your connection and try again: it will not be done twice.';

export async function send<Name extends RouteName>({
  to,
  etag,
  body,
  file,
}: Command<Name>): Promise<AnswerOf<Name>> {
  const json = body === undefined ? undefined : JSON.stringify(body);
  const name = `sent ${checksumOf([to.method, to.url, json, file?.name, file?.size, file?.lastModified].join())}`;
  const headers = {
    'idempotency-key': keyFor(name),
    // Without If-Match, the key would count only for a POST.
    'if-match': etag ?? '*',
    ...(json && { 'content-type': 'application/json' }),
  };
  lastSent = { to, etag };
  try {
    const answer = await call(to, { headers, body: file ? uploadOf(file) : json });
    dropKey(name);
    if (answer.isReplay) announce('Your earlier try had gone through, so nothing was done twice.', 'warn');
    const { warnings = [] } = (answer as { meta?: { warnings?: string[] } }).meta ?? {};
    if (warnings.length > 0) announce('Please note:', 'warn', warnings);
    return answer;
  } catch (failure) {
    const error = asApiError(failure);
    if (error.isRefusal) dropKey(name);
    if (error.status === 400) lastSent = undefined;
    throw error.status === 0 ? new ApiError({ status: 0, detail: NO_ANSWER }) : error;
  }
}
