import { copyFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
// A running service may still load an older chunk, so those go only when a package is made.
rmSync(process.env.npm_lifecycle_event === 'prepare' ? 'dist' : 'dist/console', {
  recursive: true,
  force: true,
});

await build({
  entryPoints: { console: 'src/console/main.tsx', styles: 'src/console/styles/index.css' },
  outdir: 'dist/console',
  bundle: true,
  splitting: true,
  minify: true,
  alias: { react: 'preact/compat', 'react-dom': 'preact/compat' },
  format: 'esm',
  target: 'es2022',
});
copyFileSync('src/console/index.html', 'dist/console/index.html');

// Split, so that each command loads only the libraries it uses.
await build({
  entryPoints: {
    claimflow: 'scripts/claimflow.ts',
    supervisor: 'src/platform/embedded/supervisor.ts',
    'file-thread': 'src/files/threads/file-thread.ts',
    'import-process': 'src/services/imports/import-process.ts',
    'receipt-process': 'src/files/receipts/receipt-process.ts',
  },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
});
