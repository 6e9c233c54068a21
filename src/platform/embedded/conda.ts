import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { cachePath, namesIn, programsIn, programsOnPath } from './cache.ts';

/**
 * This file is written last, to mark a complete installation. Installing elsewhere and then renaming the folder
 * would not work, because a conda environment cannot be moved.
 */
const FINISHED = 'claimflow-installed';

const INSTALL_TIMEOUT_MS = 600_000;

export const condaOnPath = (): string | undefined =>
  ['micromamba', 'mamba', 'conda'].flatMap(programsOnPath)[0];

const programsOf = (environment: string, program: string): string[] =>
  programsIn([join(environment, 'bin'), join(environment, 'Library', 'bin')], program);

/** Lists the copies of a program that were installed from conda-forge earlier. */
export const installedFromConda = (program: string): string[] =>
  namesIn(cachePath('conda'))
    .map((name) => cachePath('conda', name))
    .filter((environment) => existsSync(join(environment, FINISHED)))
    .flatMap((environment) => programsOf(environment, program));

/** Installs a package, such as `mongodb=8.0`, into an environment of its own, and gives the program's path. */
export async function installFromConda(conda: string, packageSpec: string, program: string): Promise<string> {
  // The name is unique, so two processes that install at the same time do not disturb each other.
  const environment = cachePath('conda', `${packageSpec.replace('=', '-')}-${randomUUID().slice(0, 8)}`);
  await mkdir(cachePath('conda'), { recursive: true });
  try {
    await promisify(execFile)(
      conda,
      [
        'create',
        '--yes',
        '--quiet',
        '--prefix',
        environment,
        '--override-channels',
        '--channel',
        'conda-forge',
        packageSpec,
      ],
      { timeout: INSTALL_TIMEOUT_MS },
    );
    const [path] = programsOf(environment, program);
    if (!path) throw new Error(`${packageSpec} holds no ${program}`);
    await writeFile(join(environment, FINISHED), '');
    return path;
  } catch (error) {
    await rm(environment, { recursive: true, force: true });
    throw error;
  }
}
