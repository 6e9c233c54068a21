// Has hledger, a bookkeeping program that shares nothing with Claimflow, read the CSV journal.
import { execFileSync } from 'node:child_process';
import { parse } from 'csv-parse/sync';
import { groupBy } from '../../src/domain/lists.ts';
import { programsOnPath } from '../../src/platform/embedded/cache.ts';
import { skipBecause } from './servers.ts';

export function needHledger(mocha) {
  if (programsOnPath('hledger').length === 0) skipBecause(mocha, 'no hledger was found');
}

const entryOf = ([voucher, rows]) =>
  [
    `${rows[0].date} (${voucher}) ${rows[0].narration}`,
    ...rows.map(({ account, debit, credit }) => `  ${account}  ${debit || `-${credit}`}`),
  ].join('\n');

/** Gives each account's balance before a day. It throws if a voucher does not balance, or is out of order. */
export function balancesBefore(day, journalRows) {
  const input = `${[...groupBy(journalRows, ({ voucher }) => voucher)].map(entryOf).join('\n\n')}\n`;
  const hledger = (...args) =>
    execFileSync('hledger', ['-f', '-', ...args], {
      input,
      env: { PATH: process.env.PATH, LC_ALL: 'C.UTF-8' },
      stdio: 'pipe',
    });
  hledger('check', 'ordereddates');
  const rows = parse(hledger('balance', '--end', day, '--no-total', '-O', 'csv'), { columns: true });
  return Object.fromEntries(rows.map(({ account, balance }) => [account, Number(balance)]));
}
