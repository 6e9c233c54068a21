import type { RequestListener } from 'node:http';
import type { Registry } from 'prom-client';
import { isSameSecret } from '../../platform/secrets.ts';
import type { AppContext } from '../../services/context.ts';
import { checkReady } from '../../services/installation/health.ts';

/** Answers the health checks and the metrics of a worker, which has no API. */
export const workerPages =
  (context: AppContext, metrics: Registry): RequestListener =>
  ({ url, headers }, response) => {
    const { METRICS_TOKEN } = context.config;
    const answer = (status: number, state: string): unknown =>
      response
        .writeHead(status, { 'content-type': 'application/json' })
        .end(JSON.stringify({ status: state }));
    const unavailable = (): unknown => answer(503, 'unavailable');
    if (url === '/healthz') answer(200, 'ok');
    else if (url === '/readyz') checkReady(context).then(() => answer(200, 'ready'), unavailable);
    else if (url !== '/metrics') answer(404, 'not found');
    else if (
      METRICS_TOKEN !== undefined &&
      !isSameSecret(headers.authorization ?? '', `Bearer ${METRICS_TOKEN}`)
    )
      answer(401, 'needs the metrics token');
    else
      metrics
        .metrics()
        .then(
          (text) => response.writeHead(200, { 'content-type': metrics.contentType }).end(text),
          unavailable,
        );
  };
