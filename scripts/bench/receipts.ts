// Measures the reader on receipts whose totals and dates are known, laid out as the SROIE set is.
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import { dayOf, type Day } from '../../src/domain/calendar/days.ts';
import { sum, toPaise, type Paise } from '../../src/domain/money.ts';
import { NO_FINDINGS, type Findings } from '../../src/domain/receipts/reading.ts';
import { isSameBill, receiptFingerprintsOf } from '../../src/domain/receipts/similarity.ts';
import { readInChildProcess } from '../../src/files/receipts/in-child-process.ts';
import { dateFromWritten } from '../../src/files/tables/written-date.ts';
import { givenPath } from '../terminal.ts';
import { percentile } from './race.ts';
import { figure } from './results.ts';

const program = new Command('npm run bench:receipts --')
  .argument('<folder>', 'holds img/NAME.jpg and key/NAME.json')
  .parse();
const folder = givenPath(program.args[0] ?? '');

/** Gives the CPU seconds of all child processes, living or ended. It needs Linux. */
async function childSeconds(): Promise<number> {
  let ticks = 0;
  for (const pid of (await readdir('/proc')).filter((name) => /^\d+$/.test(name))) {
    const stat = await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => '');
    const fields = stat.replace(/.*\) /, '').split(' ').map(Number);
    if (Number(pid) === process.pid) ticks += sum(fields.slice(13, 15));
    if (fields[1] === process.pid) ticks += sum(fields.slice(11, 13));
  }
  return ticks / 100;
}

const results: {
  name: string;
  findings: Findings;
  total: Paise | null;
  date: Day | null;
  seconds: number;
}[] = [];
for (const name of (await readdir(join(folder, 'key'))).map((file) => file.replace('.json', '')).sort()) {
  const key = JSON.parse(await readFile(join(folder, 'key', `${name}.json`), 'utf8')) as Record<
    'total' | 'date',
    string
  >;
  const before = await childSeconds();
  const bytes = await readFile(join(folder, 'img', `${name}.jpg`));
  const outcome = await readInChildProcess({
    bytes,
    contentType: 'image/jpeg',
    today: dayOf(new Date(), 'UTC'),
    portalKeys: [],
  });
  // A reader that has just been ended must first be counted among those that have.
  await sleep(50);
  const printedDate = key.date.replace(/[()]/g, '');
  results.push({
    name,
    findings: 'findings' in outcome ? outcome.findings : NO_FINDINGS,
    total: toPaise(key.total.replace(/[^\d.]/g, '')),
    date: dateFromWritten(printedDate, 'dmy') ?? dateFromWritten(printedDate, 'mdy'),
    seconds: (await childSeconds()) - before,
  });
}

function tally(what: string, pairs: [read: unknown, known: unknown][]): void {
  const given = pairs.filter(([read]) => read !== null);
  const right = given.filter(([read, known]) => read === known).length;
  console.log(
    `${what}: ${right} right, ${given.length - right} wrong, ${pairs.length - given.length} not given, of ${pairs.length}`,
  );
}

tally(
  'Totals',
  results.map(({ findings, total }) => [findings.totalPaise, total]),
);
tally(
  'Totals that a flag may rest on',
  results.map(({ findings, total }) => [findings.isTotalSure ? findings.totalPaise : null, total]),
);
tally(
  'Dates',
  results.map(({ findings, date }) => [findings.date, date]),
);
console.log(
  `Median CPU seconds: ${figure(
    percentile(
      results.map(({ seconds }) => seconds),
      0.5,
    ),
  )}`,
);
for (const [position, one] of results.entries())
  for (const other of results.slice(0, position)) {
    const isFound = receiptFingerprintsOf(one.findings).some((fingerprint) =>
      receiptFingerprintsOf(other.findings).includes(fingerprint),
    );
    if (isFound && isSameBill(one.findings, other.findings))
      console.log(
        `Similar: ${other.name} and ${one.name}, whose known totals and dates ${one.total === other.total && one.date === other.date ? 'agree' : 'DIFFER'}`,
      );
  }
