// Lets Node load the tests and the source as they are written. Unlike tsx, it leaves functions and `require` alone,
// which saves each test process seconds at its start, and about a quarter of the time that it spends in the rules.
import { readFile } from 'node:fs/promises';
import { register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

// Node loads this file a second time, in the thread that runs `load`.
if (isMainThread) register(import.meta.url);

export async function load(url, context, loadAsUsual) {
  if (!url.endsWith('.ts')) return loadAsUsual(url, context);
  const { transform } = await import('esbuild');
  const { code } = await transform(await readFile(new URL(url)), {
    loader: 'ts',
    sourcefile: url,
    sourcemap: 'inline',
    sourcesContent: false,
  });
  return { format: 'module', source: code, shortCircuit: true };
}
