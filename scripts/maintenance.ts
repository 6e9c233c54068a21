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

export const backUpData = (file: string): Promise<void> =>
  withContext(
    async (context) =>
      console.log(`${counted(await backUp(context, givenPath(file)), 'document')} written to ${file}.`),
    { prepareWith: prepareForReading },
  );

export function restoreData(file: string): Promise<void> {
  const path = readablePath(file);
  return withContext(
    async (context) => console.log(`${counted(await restore(context, path), 'document')} restored.`),
    { prepareWith: null },
  );
}

export const shardData = (): Promise<void> =>
  withContext(async (context) => {
    for (const { name, key, wasSharded } of await shard(context))
      console.log(`${name} ${wasSharded ? 'was already' : 'is now'} sharded by the hash of ${key}.`);
  });
