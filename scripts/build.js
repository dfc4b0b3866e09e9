import { globSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import react from '@vitejs/plugin-react';
import { build } from 'vite';
import { root } from './set-up.js';

const dist = join(root, 'dist');
const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
/** These are small and needed at every start, where one file loads much faster than their hundreds. */
const BUNDLED = ['zod', 'commander', 'big.js', 'croner', '@msgpack/msgpack'];
const external = ['electron', ...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name))];

function nodeBuild(input, output) {
  return {
    root,
    ssr: { external, noExternal: true },
    build: {
      ssr: true,
      target: 'node20',
      outDir: dist,
      emptyOutDir: false,
      rolldownOptions: { input, output },
    },
  };
}

const workers = globSync('main/**/*.worker.ts', { cwd: root }).map((file) => [basename(file, '.ts'), file]);

const FLAT = { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' };

/** All of main/ lands flat in dist/, so a worker lies beside whichever module starts it. */
export const BUILDS = {
  main: nodeBuild(
    {
      cli: 'main/hosts/cli/cli.ts',
      // For the benchmarks, which measure the code as it ships.
      workstation: 'main/workstation.ts',
      ...Object.fromEntries(workers),
    },
    FLAT,
  ),
  // Sharing code with the others would cut it into fifty files, each of which slows the start.
  desktop: nodeBuild({ desktop: 'main/hosts/desktop/desktop.ts' }, FLAT),
  preload: nodeBuild('preload/preload.ts', { format: 'cjs', entryFileNames: 'preload.cjs' }),
  renderer: {
    root: join(root, 'renderer'),
    plugins: [react()],
    build: {
      outDir: join(dist, 'renderer'),
      emptyOutDir: true,
      target: 'chrome130',
      chunkSizeWarningLimit: 2500,
      assetsInlineLimit: 0,
      reportCompressedSize: false,
    },
  },
};

export function runBuild(config, overrides = {}) {
  return build({ configFile: false, logLevel: 'warn', ...config, build: { ...config.build, ...overrides } });
}

export async function buildAll() {
  rmSync(dist, { recursive: true, force: true });
  for (const config of Object.values(BUILDS)) await runBuild(config);
}

if (import.meta.main) await buildAll();
