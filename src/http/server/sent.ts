import type { ServerResponse } from 'node:http';

/**
 * Resolves once an answer has been sent or its client has gone. It resolves at once for an answer that waits behind
 * another on the same connection, because Node would never report the end of that one if the connection closed.
 */
export const untilSent = (response: ServerResponse): Promise<void> =>
  new Promise((resolve) => {
    if (response.destroyed || !response.socket || response.socket.destroyed) resolve();
    else response.once('close', resolve);
  });
