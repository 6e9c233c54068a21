import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

/** A path in the folder where downloaded servers are kept. */
export const cachePath = (...names: string[]): string =>
  join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'claimflow', ...names);

export const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder).sort() : []);

export const programsIn = (folders: string[], name: string): string[] =>
  folders
    .flatMap((folder) => [join(folder, name), join(folder, `${name}.exe`)])
    .filter((path) => existsSync(path));

export const programsOnPath = (name: string): string[] =>
  programsIn((process.env.PATH ?? '').split(delimiter).filter(Boolean), name);
