import { messageOf } from '../src/domain/refusal.ts';
import { readConfig } from '../src/platform/config.ts';
import { leaseServers } from '../src/platform/embedded/lease.ts';
import { createLogger } from '../src/platform/logger.ts';
import { SetupError } from '../src/platform/setup-error.ts';
import type { AppContext } from '../src/services/context.ts';
import { connect, disconnect, prepare } from '../src/services/installation/installation.ts';
import { refusalOf } from '../src/services/refusal.ts';
import { isUnauthorized } from '../src/store/database/errors.ts';
import { printNote } from './terminal.ts';

/** Runs a script on the installation's database, whether or not the service is running on it. */
export async function withContext(
  work: (context: AppContext) => Promise<void>,
  { isQuiet = false, prepareWith = prepare }: { isQuiet?: boolean; prepareWith?: typeof prepare | null } = {},
): Promise<void> {
  const config = readConfig(process.env);
  const lease = await leaseServers(
    config.DATA_DIR,
    config.MONGODB_URI ? [] : ['mongodb'],
    isQuiet ? () => undefined : printNote,
  );
  let context: AppContext | undefined;
  try {
    context = await connect(
      config,
      config.MONGODB_URI ?? lease.urls.mongodb ?? '',
      createLogger(config.LOG_LEVEL, 'stderr'),
      'bulk',
    );
    await prepareWith?.(context);
    await work(context);
  } catch (error) {
    if (isUnauthorized(error))
      throw new SetupError(
        `The MongoDB user in MONGODB_URI may not do this: ${messageOf(error).slice(0, 200)}`,
      );
    const refusal = refusalOf(error);
    throw refusal
      ? new SetupError(
          refusal.kind === 'UNAVAILABLE'
            ? 'The database stopped answering. It is safe to run this command again.'
            : refusal.message,
        )
      : error;
  } finally {
    if (context) await disconnect(context);
    await lease.release();
  }
}
