import { readConfig, type Config } from '../src/platform/config.ts';
import { SUPPORTED_RELEASE } from '../src/platform/embedded/binaries.ts';
import { upgradeFolder } from '../src/platform/embedded/upgrade.ts';
import { createLogger } from '../src/platform/logger.ts';
import { SetupError } from '../src/platform/setup-error.ts';
import { connect, copyServer, disconnect, prepare } from '../src/services/installation/installation.ts';
import { printVerification } from './maintenance.ts';
import { counted, printNote, progressBar } from './terminal.ts';

async function copyAndVerify(config: Config, oldUri: string, newUri: string): Promise<void> {
  const copied = await copyServer(oldUri, newUri, progressBar('Copying'));
  const context = await connect(config, newUri, createLogger(config.LOG_LEVEL, 'stderr'), 'bulk');
  try {
    await prepare(context);
    printNote(`${counted(copied, 'document')} copied.`);
    if (!(await printVerification(context)))
      throw new SetupError(
        'The copy did not pass verify, so it was discarded and nothing was changed. If claimflow verify names the same faults on this folder, they are in the data: correct them, or move it with backup and restore.',
      );
  } finally {
    await disconnect(context);
  }
}

export async function upgradeDatabase(): Promise<void> {
  const config = readConfig(process.env);
  if (config.MONGODB_URI)
    throw new SetupError('This upgrades the embedded database only, and MONGODB_URI names another server.');
  const release = await upgradeFolder(
    config.DATA_DIR,
    (oldUri, newUri) => copyAndVerify(config, oldUri, newUri),
    printNote,
  );
  console.log(
    parseFloat(release) < parseFloat(SUPPORTED_RELEASE)
      ? `The database was moved from MongoDB ${release} to ${SUPPORTED_RELEASE}.`
      : `The database already uses MongoDB ${release}.`,
  );
}
