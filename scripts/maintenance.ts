import { SetupError } from '../src/platform/setup-error.ts';
import { signOutEveryone } from '../src/services/access/credentials.ts';
import type { AppContext } from '../src/services/context.ts';
import { backUp, restore } from '../src/services/installation/backup.ts';
import {
  convertOlderProposals,
  FORMAT_VERSION,
  prepareForReading,
  shard,
} from '../src/services/installation/installation.ts';
import { verify } from '../src/services/installation/verify.ts';
import { counted, givenPath, printable, progressBar, readablePath } from './terminal.ts';
import { withContext } from './with-context.ts';

export const migrateData = (): Promise<void> =>
  withContext(async (context) => {
    const { converted, skipped } = await convertOlderProposals(context);
    for (const { requestNumber, cause } of skipped)
      console.log(printable(`Skipped ${requestNumber}: ${cause}`));
    console.log(
      `The data has format ${FORMAT_VERSION}. ${counted(converted, 'older proposal')} converted, ${skipped.length} skipped.`,
    );
  });

/** Runs `verify` and prints what it finds. Gives true if it finds no fault. */
export async function printVerification(context: AppContext): Promise<boolean> {
  const { requests, faults, warnings, monthsSkipped } = await verify(context, progressBar('Checking'));
  for (const warning of warnings) console.log(printable(`Warning: ${warning}`));
  for (const fault of faults) console.log(printable(fault));
  if (monthsSkipped.length > 0)
    console.log(
      `The KPIs of ${counted(monthsSkipped.length, 'month')} were not checked, because changes still wait for a worker.`,
    );
  const warned = warnings.length > 0 ? `, ${counted(warnings.length, 'warning')}` : '';
  console.log(`${counted(requests, 'request')} checked, ${counted(faults.length, 'fault')}${warned}.`);
  return faults.length === 0;
}

export const verifyData = (): Promise<void> =>
  withContext(
    async (context) => {
      if (!(await printVerification(context))) process.exitCode = 1;
    },
    { prepareWith: prepareForReading },
  );

export function backUpData(file: string): Promise<void> {
  const isPiped = file === '-';
  if (isPiped && process.stdout.isTTY)
    throw new SetupError('A backup is not text. Send it to a file or a pipe.');
  return withContext(
    async (context) => {
      const written = counted(await backUp(context, isPiped ? process.stdout : givenPath(file)), 'document');
      if (isPiped) console.error(`${written} written.`);
      else console.log(`${written} written to ${file}.`);
    },
    { prepareWith: prepareForReading },
  );
}

const AFTER_RESTORE = [
  'Keys, sessions and tokens that were ended since then work again, and people who were deactivated since are active. Run "claimflow revoke-all", and deactivate those people again.',
  'Bank accounts, e-mail addresses and roles that were changed since are as before, and nothing flags that. Change them again before the next run.',
  'Dealers who were put on hold since then can be paid. Hold them again before the next run.',
  'Payments made since then show as unpaid. Check with the bank before the next run.',
  'Periods that were closed since then are open. Invoices, recoveries, purchases and GST returns that were recorded since are gone, though your books may have them. Record them again, and then close the periods.',
  'Request and run numbers skip ahead. Credit note numbers may have no gap, so any that were issued since will be issued again: compare the last one with your books.',
];

export function restoreData(file: string): Promise<void> {
  const path = readablePath(file);
  return withContext(
    async (context) => {
      const { records, instant } = await restore(context, path);
      console.log(`${counted(records, 'document')} restored.`);
      console.error(
        `The data is as it was ${instant ? `at ${instant.toISOString()}` : 'when the backup was made'}.`,
      );
      for (const warning of AFTER_RESTORE) console.error(`Warning: ${warning}`);
    },
    { prepareWith: null },
  );
}

export const revokeAllAccess = (): Promise<void> =>
  withContext(async (context) => {
    const { users, keys } = await signOutEveryone(context);
    console.log(`${counted(users, 'user')} signed out everywhere, and ${counted(keys, 'API key')} revoked.`);
    console.error('Programs need new keys. To sign in again, run "claimflow token EMAIL --link".');
  });

export const shardData = (): Promise<void> =>
  withContext(async (context) => {
    for (const { name, key, wasSharded } of await shard(context))
      console.log(`${name} ${wasSharded ? 'was already' : 'is now'} sharded by the hash of ${key}.`);
  });
