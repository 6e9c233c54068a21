import { lookup } from 'node:dns';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { Webhook } from 'standardwebhooks';
import type { WebhookAnswer } from '../domain/messages/webhook.ts';
import { VERSION } from './package.ts';

const TIMEOUT_MS = 15_000;
const PRIVATE = 'is a private or loopback address, which needs WEBHOOK_ALLOW_PRIVATE=true';

const isPublicAddress = (address: string): boolean => ipaddr.process(address).range() === 'unicast';

/**
 * Checks what can be told from the URL alone. The addresses of a host name are checked each time it is
 * called.
 */
export function webhookUrlError(url: string, allowPrivate: boolean): string | null {
  if (!URL.canParse(url)) return 'is not a URL';
  const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
  const isPrivate = ipaddr.isValid(host) ? !isPublicAddress(host) : /(^|\.)localhost\.?$/.test(host);
  return isPrivate && !allowPrivate ? PRIVATE : null;
}

// The addresses are checked while connecting, so a name cannot pass the check and then resolve to something
// else.
export const publicLookup: LookupFunction = (hostname, options, callback) => {
  lookup(hostname, { ...options, all: true }, (error, addresses) => {
    if (error) callback(error, []);
    else if (!addresses.every(({ address }) => isPublicAddress(address)))
      callback(new Error(`${hostname} ${PRIVATE}`), []);
    else if (options.all) callback(null, addresses);
    else callback(null, addresses[0]?.address ?? '', addresses[0]?.family);
  });
};

/** Posts a body signed to the Standard Webhooks spec with each secret. Redirects are not followed. */
export async function postWebhook(
  { url, secrets }: { url: string; secrets: string[] },
  messageId: string,
  body: string,
  allowPrivate: boolean,
): Promise<WebhookAnswer> {
  const problem = webhookUrlError(url, allowPrivate);
  if (problem) throw new Error(`The URL ${problem}`);
  const now = new Date();
  const headers = {
    'content-type': 'application/json',
    // Many firewalls refuse a call that has none.
    'user-agent': `Claimflow/${VERSION}`,
    'webhook-id': messageId,
    'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
    'webhook-signature': secrets.map((secret) => new Webhook(secret).sign(messageId, now, body)).join(' '),
  };
  const send = new URL(url).protocol === 'https:' ? httpsRequest : httpRequest;
  return new Promise<WebhookAnswer>((resolve, reject) => {
    const options = {
      method: 'POST',
      headers,
      agent: false,
      signal: AbortSignal.timeout(TIMEOUT_MS),
      lookup: allowPrivate ? undefined : publicLookup,
    };
    send(url, options, (response) => {
      resolve({ status: response.statusCode ?? 0, retryAfter: response.headers['retry-after'] });
      response.destroy();
    })
      .on('error', reject)
      .end(body);
  });
}
