import { copyFileSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
// A service that is running from `dist` may still import a chunk of the previous build. So old server chunks are
// deleted only when a package is made.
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

/** @type {(folder: string, from: string, name?: string) => void} */
function ship(folder, from, name = basename(from)) {
  mkdirSync(join('dist', folder), { recursive: true });
  copyFileSync(join('node_modules', from), join('dist', folder, name));
}

// These packages are far larger than the few files that are used, so only those are shipped, with their licences.
for (const name of [
  'swagger-ui.css',
  'swagger-ui-bundle.js',
  'swagger-ui-bundle.js.LICENSE.txt',
  'LICENSE',
  'NOTICE',
])
  ship('swagger-ui', `swagger-ui-dist/${name}`);
for (const family of readdirSync('node_modules/@expo-google-fonts')) {
  const folder = `@expo-google-fonts/${family}`;
  const name = family.replace(/(?:^|-)(\w)/g, (_match, /** @type {string} */ letter) => letter.toUpperCase());
  for (const weight of ['400Regular', '700Bold']) ship('fonts', `${folder}/${weight}/${name}_${weight}.ttf`);
  ship('fonts', `${folder}/LICENSE_FONT`, `${name}_LICENSE.txt`);
}

// The bundle is split into chunks, so that each command loads only the libraries that it uses.
await build({
  entryPoints: {
    claimflow: 'scripts/claimflow.ts',
    supervisor: 'src/platform/embedded/supervisor.ts',
    'helper-process': 'src/files/helper/helper-process.ts',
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
