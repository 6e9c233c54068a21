import { condaOnPath, installedFromConda, installFromConda } from '../../src/platform/embedded/conda.ts';

// Installs a server from conda-forge, unless it is cached, and prints the path of its program.
const [packageSpec, program] = process.argv.slice(2);
const cached = installedFromConda(program).find((path) => path.includes(packageSpec.replace('=', '-')));
console.log(cached ?? (await installFromConda(condaOnPath(), packageSpec, program)));
