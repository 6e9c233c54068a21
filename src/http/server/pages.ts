import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Router } from '@koa/router';
import type { Context } from 'koa';
import { notFound, refuse } from '../../domain/refusal.ts';
import { PACKAGE_ROOT } from '../../platform/package.ts';

const CONSOLE = join(PACKAGE_ROOT, 'dist', 'console');
const SWAGGER_UI = join(PACKAGE_ROOT, 'dist', 'swagger-ui');

const DOCS_PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8"><title>Claimflow API</title><link rel="icon" href="data:,"><link rel="stylesheet" href="docs/swagger-ui.css">
<div id="docs"></div><script src="docs/swagger-ui-bundle.js"></script><script src="docs/start.js"></script>
</html>`;

const DOCS_SCRIPT =
  "SwaggerUIBundle({ url: 'openapi.json', dom_id: '#docs', validatorUrl: null, docExpansion: 'none' });";

const files = new Map<string, { plain: Buffer; zipped: Buffer }>();

async function sendFile(ctx: Context, path: string): Promise<void> {
  let file = files.get(path);
  if (!file) {
    const plain = await readFile(path).catch(() => refuse(notFound('file')));
    files.set(path, (file = { plain, zipped: await promisify(gzip)(plain) }));
  }
  const zips = ctx.acceptsEncodings('gzip', 'identity') === 'gzip';
  ctx.set({ vary: 'accept-encoding', ...(zips && { 'content-encoding': 'gzip' }) });
  // A chunk's name holds a hash of its content, so a browser may keep it.
  if (/-[A-Z\d]{8}\.js$/.test(path)) ctx.set('cache-control', 'public, max-age=31536000, immutable');
  ctx.type = extname(path);
  ctx.body = zips ? file.zipped : file.plain;
}

export function addConsole(router: Router): void {
  router.get('/', (ctx) => sendFile(ctx, join(CONSOLE, 'index.html')));
  router.get('/console/:file', (ctx) =>
    sendFile(
      ctx,
      join(CONSOLE, /^[\w-]+\.(js|css)$/.exec(ctx.params.file ?? '')?.[0] ?? refuse(notFound('file'))),
    ),
  );
}

/** The API's reference comes from this package, not from a CDN. Its links are relative, to work under any prefix. */
export function addReference(router: Router): void {
  router.get('/docs', (ctx) => {
    if (ctx.path.endsWith('/')) ctx.redirect('../docs');
    else ctx.body = DOCS_PAGE;
  });
  router.get('/docs/start.js', (ctx) => {
    ctx.type = 'js';
    ctx.body = DOCS_SCRIPT;
  });
  for (const file of ['swagger-ui.css', 'swagger-ui-bundle.js'])
    router.get(`/docs/${file}`, (ctx) => sendFile(ctx, join(SWAGGER_UI, file)));
}
