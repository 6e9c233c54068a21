import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** An HTTP server on loopback that records its calls. `answer` gives `[status, body, headers]`, or null to hang. */
export async function startReceiver(answer = () => [200]) {
  const receiver = { calls: [], answer };
  const server = createServer(async (request, response) => {
    const call = { url: request.url, headers: request.headers, body: await text(request) };
    receiver.calls.push(call);
    const [status, body, headers] = receiver.answer(call) ?? [];
    if (status) response.writeHead(status, headers).end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  receiver.url = `http://127.0.0.1:${server.address().port}`;
  receiver.stop = () => {
    server.closeAllConnections();
    server.close();
  };
  return receiver;
}
