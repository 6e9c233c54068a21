import { Command } from 'commander';
import { counted, integerUpTo } from '../../scripts/terminal.ts';
import { simulate } from './simulate.ts';

const { histories, seed } = new Command('npm run test:simulation --')
  .option('--histories <count>', 'this many requests', integerUpTo(1e8), 100_000)
  .option('--seed <number>', 'picks the people and their commands', integerUpTo(1e6), 1)
  .parse()
  .opts();

const { entries } = simulate(histories, seed);
console.log(
  `${counted(histories, 'request')} with ${counted(entries, 'event')} were audited, and none broke a control.`,
);
