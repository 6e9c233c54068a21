import { Agent, request, type RequestOptions } from 'node:http';

/** It drops an idle connection before the service does, so that no call is sent on one that is closing. */
const keptOpen = new Agent({ keepAlive: true, timeout: 30_000 });

export interface Answer {
  status: number;
  text: string;
  retryAfterSeconds?: number;
}

/** Plain `http`, because the load shares its machine with the service and should cost little. */
export function send(
  url: string,
  token: string,
  body?: object,
  { method = body ? 'POST' : 'GET', agent = keptOpen }: Pick<RequestOptions, 'method' | 'agent'> = {},
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const headers = { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) };
    const sending = request(url, { agent, method, headers }, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
      response.on('end', () =>
        resolve({
          status: response.statusCode ?? 0,
          text: Buffer.concat(chunks).toString(),
          retryAfterSeconds: Number(response.headers['retry-after']),
        }),
      );
    });
    sending.on('error', reject).end(body && JSON.stringify(body));
  });
}

export async function call<T>(url: string, token: string, body?: object, method?: string): Promise<T> {
  const { status, text } = await send(url, token, body, { method });
  if (status >= 300) throw new Error(`${url} answered ${status}: ${text}`);
  return JSON.parse(text) as T;
}
