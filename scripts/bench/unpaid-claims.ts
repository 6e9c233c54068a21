import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { INITIATORS } from './data.ts';
import type { Installation } from './installation.ts';
import { runCommand } from './processes.ts';

interface UnpaidClaim {
  requestNumber: string;
  dealerCode: string | undefined;
  amount: number;
  createdAt: Date;
  activityType?: string;
  billNumber?: string;
}

/** Imports claims of one line each that are approved and have no invoice. */
export async function importUnpaid(
  { folder, env, program }: Installation,
  claims: UnpaidClaim[],
): Promise<void> {
  const lines = claims.map(({ amount, billNumber, activityType = 'Ride Event', ...facts }) => {
    const line = { description: 'Ground', category: 'Venue', amount };
    return JSON.stringify({
      ...facts,
      title: 'Ride',
      activityType,
      initiatorEmail: INITIATORS[1],
      status: 'APPROVED',
      settled: false,
      proposal: { costBreakup: [line] },
      completion: { expenses: [{ ...line, billNumber }] },
    });
  });
  const path = join(folder, 'unpaid.jsonl');
  await writeFile(path, lines.join('\n'));
  await runCommand(['import-claims', path], env, program);
}
