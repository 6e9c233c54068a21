import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InvalidArgumentError } from 'commander';
import { messageOf } from '../src/domain/refusal.ts';
import { SetupError } from '../src/platform/setup-error.ts';

// A command's result goes to stdout. Progress and notes go to stderr.

export function printNote(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${message}\n`);
}

/** Removes control characters, so that text from a file cannot send commands to the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export const integerUpTo =
  (max: number) =>
  (text: string): number => {
    if (!/^\d+$/.test(text) || Number(text) < 1 || Number(text) > max)
      throw new InvalidArgumentError(`It must be a whole number from 1 to ${max}.`);
    return Number(text);
  };

const BAR_WIDTH = 30;

/** Redraws one line on a terminal. In a log it writes a line for each tenth. */
export function progressBar(label: string): (done: number, total: number) => void {
  const { isTTY } = process.stderr;
  let shown = 0;
  return (done, total) => {
    const share = Math.min(1, done / Math.max(1, total));
    const step = Math.floor(share * (isTTY ? 100 : 10));
    if (step === shown) return;
    shown = step;
    const bar = `${label} [${'#'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-')}] ${Math.floor(share * 100)}%`;
    process.stderr.write(isTTY ? `\r${bar}${share === 1 ? '\n' : ''}` : `${bar}\n`);
  };
}

/** Resolves a path from the folder where it was typed, although `npm run` moves to the package's folder. */
export const givenPath = (file: string): string =>
  resolve(
    process.env.npm_command === 'run-script' || process.env.npm_command === 'run'
      ? (process.env.INIT_CWD ?? '')
      : '',
    file,
  );

export function readablePath(file: string): string {
  const path = givenPath(file);
  try {
    accessSync(path, constants.R_OK);
    if (statSync(path).isDirectory()) throw new Error('it is a folder');
    return path;
  } catch (error) {
    const isAbsent = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new SetupError(`Cannot read ${file}: ${isAbsent ? 'there is no such file.' : messageOf(error)}`);
  }
}
