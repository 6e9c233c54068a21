import { messageOf } from '../src/domain/refusal.ts';
import { readConfig } from '../src/platform/config.ts';
import { lowDiskWarning } from '../src/platform/disk.ts';
import { createLogger } from '../src/platform/logger.ts';
import {
  diagnoseInstallation,
  diagnoseServices,
  type Diagnosis,
} from '../src/services/installation/doctor.ts';
import { printable } from './terminal.ts';
import { withContext } from './with-context.ts';

async function diagnoseDatabase(): Promise<Diagnosis[]> {
  let found: Diagnosis[] = [];
  try {
    await withContext(async (context) => void (found = await diagnoseInstallation(context)), {
      isQuiet: true,
      prepareWith: null,
    });
    return found;
  } catch (error) {
    return [{ service: 'MongoDB', status: 'failed', detail: messageOf(error) }];
  }
}

export async function runDoctor({ json }: { json?: boolean }): Promise<void> {
  const config = readConfig(process.env);
  const found = (
    await Promise.all([diagnoseDatabase(), diagnoseServices(config, createLogger('silent', 'stderr'))])
  ).flat();
  const disk = lowDiskWarning(config);
  if (disk && !found.some(({ service, status }) => service === 'Disk' && status === 'failed'))
    found.unshift({ service: 'Disk', status: 'failed', detail: disk });
  const width = Math.max(...found.map(({ service }) => service.length));
  if (json) console.log(JSON.stringify(found));
  else
    for (const { service, status, detail } of found)
      console.log(printable(`${status.padEnd(7)}  ${service.padEnd(width)}  ${detail}`));
  if (found.some(({ status }) => status === 'failed')) process.exitCode = 1;
}
