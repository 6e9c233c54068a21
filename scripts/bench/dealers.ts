import { join } from 'node:path';
import { seeded } from '../samples/random.ts';
import { ALLOCATED_DEALERS } from './allocations.ts';
import { send } from './client.ts';
import { ADMIN, inventDealers, writeCsv } from './data.ts';
import type { Installation } from './installation.ts';
import { runCommand } from './processes.ts';
import { percentile, race } from './race.ts';
import { measured, type Result } from './results.ts';

const ADDED = 50_000;

/** Loads 50,000 dealers, searches for text that few or none of them have, and undoes the load. */
export async function measureDealers(installation: Installation): Promise<Result[]> {
  const { apiUrl, tokenOf, folder, env, database } = installation;
  const path = join(folder, 'more-dealers.csv');
  const random = seeded(9);
  // Other parts leave their dealers behind, and all of these must be new.
  const first = ALLOCATED_DEALERS.length;
  const dealers = inventDealers(first + ADDED).slice(first);
  await writeCsv(
    path,
    dealers.map((dealer) => ({ ...dealer, phone: '0000000001' })),
  );
  const loading = await runCommand(['seed-dealers', path], env);
  const load = await database
    .collection<{ _id: string; created: number }>('loads')
    .findOne({}, { sort: { _id: -1 } });
  if (load?.created !== ADDED) throw new Error(`The load made ${load?.created ?? 0} dealers`);

  const ask = (text: string): ReturnType<typeof send> =>
    send(`${apiUrl}/dealers/search?q=${text}`, tokenOf(ADMIN));
  const { Claimflow } = await race({
    ways: { Claimflow: ask },
    nextInput: () => random.pick([`-${random.integer(first, first + ADDED)}@`, 'margao', 'no such dealer']),
    rounds: 200,
    timeBudgetMs: 20_000,
  });

  const undoing = await runCommand(['undo-load', load._id], env);
  const { deletedCount } = await database
    .collection('users')
    .deleteMany({ employeeId: { $in: dealers.map(({ dealerCode }) => dealerCode) }, isActive: false });
  if (deletedCount !== ADDED) throw new Error(`The undo deactivated ${deletedCount} dealers`);
  return [
    measured('Loading 50,000 dealers, with the undo record', loading.seconds, 's', 20),
    measured('Peak memory of that load', loading.peakMegabytes, 'MB', 300),
    measured('Searching them, p90', percentile(Claimflow?.ms ?? [], 0.9), 'ms', 50),
    measured('Undoing that load', undoing.seconds, 's', 30),
    measured('Peak memory of the undo', undoing.peakMegabytes, 'MB', 300),
  ];
}
