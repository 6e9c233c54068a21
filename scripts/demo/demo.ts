import { DAY_MS } from '../../src/domain/calendar/days.ts';
import { openClaimFile } from '../../src/files/claims/claim-file.ts';
import { bytesSource } from '../../src/files/input/source.ts';
import { SetupError } from '../../src/platform/setup-error.ts';
import { existingUser, signInLinkFor, tokenFor } from '../../src/services/access/tokens.ts';
import type { AppContext } from '../../src/services/context.ts';
import { importClaims } from '../../src/services/imports/claims.ts';
import { demoState, recordDemoState } from '../../src/services/installation/installation.ts';
import { seedDealers, seedStaff } from '../../src/services/people/roster.ts';
import { inventClaims } from '../samples/claims.ts';
import { inventedGstin, numbered, SAMPLE_DEALERS, SAMPLE_STAFF } from '../samples/people.ts';
import { seeded } from '../samples/random.ts';
import { runService } from '../service.ts';
import { printNote } from '../terminal.ts';
import { DEMO_USERS, playStories } from './stories.ts';

async function addSamples(context: AppContext): Promise<void> {
  printNote('Adding invented dealers, staff and claims…');
  await recordDemoState(context, 'started');
  await seedDealers(context, numbered(SAMPLE_DEALERS), { mayWrite: true });
  await seedStaff(context, numbered(SAMPLE_STAFF), { mayWrite: true });
  const history = inventClaims(seeded(1), {
    count: 400,
    dealerCodes: SAMPLE_DEALERS.map(({ dealerCode }) => dealerCode),
    initiatorEmails: [DEMO_USERS.initiator, 'imran@maker.example'],
    since: new Date(Date.now() - 340 * DAY_MS),
    before: new Date(Date.now() - 13 * DAY_MS),
  });
  const file = Buffer.from([...history].map((claim) => JSON.stringify(claim)).join('\n'));
  await importClaims(context, await openClaimFile(bytesSource(file), { zone: context.config.TIME_ZONE }), {
    onProblem: ({ message }) => printNote(message),
  });
  await playStories(context);
  await recordDemoState(context, 'complete');
}

async function whatToTry(context: AppContext): Promise<string> {
  const { PUBLIC_URL, DATA_DIR, PORT } = context.config;
  const links = await Promise.all(
    Object.entries({ ...DEMO_USERS, administrator: context.config.ADMIN_EMAIL }).map(
      async ([part, email]) =>
        `  The ${part}, ${email}\n  ${signInLinkFor(context, await existingUser(context, email))}\n`,
    ),
  );
  const curl = (path: string): string =>
    `  curl -g -H "Authorization: Bearer $TOKEN" '${PUBLIC_URL}/api/v1/${path}'`;
  const program = process.env.npm_lifecycle_event === 'demo' ? 'npm run -s token --' : 'npx claimflow token';
  return [
    `\nThe demo is ready at ${PUBLIC_URL}. All its people and claims are invented. Ctrl-C stops it.\n`,
    'Open the console as one of these people. A browser is one person at a time, and the links last 15 minutes:\n',
    ...links,
    `Or call the API as the manager; ${PUBLIC_URL}/docs describes it:\n`,
    `  TOKEN=${tokenFor(context, await existingUser(context, DEMO_USERS.manager))}`,
    curl('dealer-claims?region=South&utilizedBudget[gt]=50000&limit=3'),
    curl('kpis/budget-vs-actual?groupBy=region'),
    `\nFor a new link:  DATA_DIR='${DATA_DIR}' PORT=${PORT} ${program} ${DEMO_USERS.manager} --link\n`,
  ].join('\n');
}

async function setUp(context: AppContext): Promise<string> {
  const state = await demoState(context);
  if (state === null)
    throw new SetupError(
      `${context.config.DATA_DIR} holds data that is not the demo's. Unset DATA_DIR, or name a new folder.`,
    );
  if (state !== 'complete') await addSamples(context);
  return whatToTry(context);
}

/** Samples must never reach a real database or mailbox, so the settings that name one are ignored. */
export function runDemo(): Promise<void> {
  const defaults = { DATA_DIR: '.data-demo', COMPANY_GSTIN: inventedGstin('TN', 9_999), LOG_LEVEL: 'warn' };
  const given = Object.fromEntries(Object.entries(process.env).filter(([, value]) => value));
  return runService(
    { api: true, worker: true, setUp },
    { ...defaults, ...given, MONGODB_URI: '', REDIS_URL: '', SMTP_URL: '', EMAIL_SIGN_IN: '' },
  );
}
