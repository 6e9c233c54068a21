import { SetupError } from '../../src/platform/setup-error.ts';
import type { AppContext } from '../../src/services/context.ts';
import { clearDemo, demoState, recordDemoState } from '../../src/services/installation/demo.ts';
import { runService } from '../service.ts';
import { printNote } from '../terminal.ts';
import { whatToTry } from './greeting.ts';
import { addPast } from './past.ts';
import { addPresent } from './present.ts';
import { Timeline } from './timeline.ts';

async function addSamples(context: AppContext): Promise<void> {
  printNote('Adding an invented company…');
  await recordDemoState(context, 'started');
  const timeline = new Timeline(context);
  addPast(timeline, context.config.ADMIN_EMAIL);
  addPresent(timeline, context.config.ADMIN_EMAIL);
  await timeline.play();
  await recordDemoState(context, 'complete');
}

async function setUp(context: AppContext): Promise<string> {
  const state = await demoState(context);
  if (state === null)
    throw new SetupError(
      `${context.config.DATA_DIR} holds data that is not the demo's. Unset DATA_DIR, or name a new folder.`,
    );
  if (state === 'started') {
    printNote('The last start was stopped half way, so the demo begins again.');
    await clearDemo(context);
  }
  if (state !== 'complete') await addSamples(context);
  return whatToTry(context);
}

/** Samples must never reach a real database or mailbox, so the settings that name one are ignored. */
export function runDemo(): Promise<void> {
  const defaults = { DATA_DIR: '.data-demo', LOG_LEVEL: 'warn' };
  const given = Object.fromEntries(Object.entries(process.env).filter(([, value]) => value));
  return runService(
    { api: true, worker: true, setUp },
    { ...defaults, ...given, MONGODB_URI: '', REDIS_URL: '', SMTP_URL: '', EMAIL_SIGN_IN: '' },
  );
}
