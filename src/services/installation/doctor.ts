import { MAIL_LANE, REPORT_LANE } from '../../domain/messages/delivery.ts';
import type { Webhook } from '../../domain/messages/webhook.ts';
import { messageOf } from '../../domain/refusal.ts';
import type { Config } from '../../platform/config.ts';
import { diskWarning } from '../../platform/disk.ts';
import { draftWithModel } from '../../platform/language-model.ts';
import type { Logger } from '../../platform/logger.ts';
import { checkMailServer } from '../../platform/mailer.ts';
import { evictionWarning, probeRedis } from '../../platform/redis.ts';
import { ADMITS_ANYONE, admitsAnyone } from '../../platform/sso/claims.ts';
import { connectProvider } from '../../platform/sso/provider.ts';
import { allWebhooks, latestTriedDelivery } from '../../store/messages/deliveries.ts';
import { isCurrent } from '../../store/migrations/migrate.ts';
import type { AppContext } from '../context.ts';
import { stateOfWorkers } from '../jobs/workers.ts';
import { stateOfLane, stateOfLinks } from '../messages/lanes.ts';
import { backlog } from './health.ts';
import { FORMAT_VERSION } from './installation.ts';

export interface Diagnosis {
  service: string;
  status: 'ok' | 'warning' | 'failed' | 'off' | 'untried';
  detail: string;
}

type Outcome = Omit<Diagnosis, 'service'>;

const ok = (detail: string): Outcome => ({ status: 'ok', detail });
const off = (setting: keyof Config): Outcome => ({ status: 'off', detail: `${setting} is not set.` });
const okUnless = (warning: string | null | false, detail: string): Outcome =>
  warning ? { status: 'warning', detail: warning } : ok(detail);

const LONG_WAIT_SECONDS = 60;

async function checkRedis(redisUrl: string | undefined): Promise<Outcome> {
  if (redisUrl === undefined)
    return {
      status: 'untried',
      detail: 'REDIS_URL is not set, so the service runs its own. If a worker is alive, it reaches that one.',
    };
  const facts = await probeRedis(redisUrl);
  if (facts.isReplica && !facts.isCluster)
    throw new Error('REDIS_URL names a replica, which takes no writes');
  return okUnless(evictionWarning(facts), facts.isCluster ? 'The cluster answers.' : 'It answers.');
}

async function checkMail(config: Config): Promise<Outcome> {
  if (!config.SMTP_URL) return off('SMTP_URL');
  await checkMailServer(config);
  return okUnless(
    /@localhost\b/.test(config.MAIL_FROM) &&
      'It accepts the connection, but few servers take a MAIL_FROM at localhost.',
    'It accepts the connection. Nothing was sent.',
  );
}

async function checkSingleSignOn(config: Config, log: Logger): Promise<Outcome> {
  if (!config.OIDC_ISSUER) return off('OIDC_ISSUER');
  await connectProvider(config, config.OIDC_ISSUER, log).check();
  return okUnless(
    admitsAnyone(config) && ADMITS_ANYONE,
    `It answers. Its redirect URI must be ${config.PUBLIC_URL}/auth/callback.`,
  );
}

async function checkLanguageModel(config: Config): Promise<Outcome> {
  if (!config.LLM_BASE_URL) return off('LLM_BASE_URL');
  await draftWithModel(config, 'This is a test of the connection. Nothing was requested.');
  return ok('It wrote a draft.');
}

/** A failure here is only a warning: the service may not be running, or may be unable to reach its public address. */
async function checkPublicUrl({ PUBLIC_URL }: Config): Promise<Outcome> {
  const problem = await fetch(`${PUBLIC_URL}/readyz`, {
    redirect: 'manual',
    signal: AbortSignal.timeout(5_000),
  }).then(
    ({ status }) => status !== 200 && `${PUBLIC_URL}/readyz answered ${status}.`,
    (error: unknown) =>
      `${PUBLIC_URL} cannot be reached: ${messageOf(error instanceof Error ? (error.cause ?? error) : error)}.`,
  );
  return okUnless(
    problem && `${problem} If the service is running, check PORT and PUBLIC_URL.`,
    `${PUBLIC_URL} is ready.`,
  );
}

async function diagnosis(service: string, checking: Promise<Outcome>): Promise<Diagnosis> {
  return {
    service,
    ...(await checking.catch((error: unknown): Outcome => ({ status: 'failed', detail: messageOf(error) }))),
  };
}

/** Tries each service that the settings name, apart from MongoDB. */
export const diagnoseServices = (config: Config, log: Logger): Promise<Diagnosis[]> =>
  Promise.all([
    diagnosis('Redis', checkRedis(config.REDIS_URL)),
    diagnosis('Mail', checkMail(config)),
    diagnosis('Single sign-on', checkSingleSignOn(config, log)),
    diagnosis('Language model', checkLanguageModel(config)),
    diagnosis('Public address', checkPublicUrl(config)),
  ]);

async function checkDatabase({ db }: AppContext): Promise<Outcome> {
  const { version } = (await db.database.admin().buildInfo()) as { version: string };
  return okUnless(
    !(await isCurrent(db)) &&
      `MongoDB ${version} answers. The next start will bring its data to format ${FORMAT_VERSION}.`,
    `MongoDB ${version} answers.`,
  );
}

/** Behind `mongos` this sees the shards' disks added up. */
async function checkDisk({ db }: AppContext): Promise<Outcome> {
  const { fsTotalSize, fsUsedSize } = (await db.database.stats()) as Record<string, number | undefined>;
  if (!fsTotalSize || fsUsedSize === undefined) return { status: 'off', detail: 'MongoDB does not tell.' };
  const warning = diskWarning("MongoDB's disk", fsTotalSize - fsUsedSize);
  if (warning) throw new Error(warning);
  return ok(`MongoDB has ${((fsTotalSize - fsUsedSize) / 2 ** 30).toFixed(1)} GB free.`);
}

async function checkWorkers(context: AppContext): Promise<Outcome> {
  const { outboxLagSeconds, feedLagSeconds, setAsideEvents, kpiAgeSeconds } = await backlog(context);
  const { workersAlive, jobs } = await stateOfWorkers(context);
  const failing = jobs.filter(({ isFailing }) => isFailing);
  if (failing.length > 0)
    throw new Error(
      failing.map(({ name, lastError }) => `The job ${name} keeps failing: ${lastError ?? ''}`).join(' '),
    );
  if (setAsideEvents > 0)
    throw new Error(`${setAsideEvents} events were set aside. GET /outbox/set-aside says why.`);
  if (outboxLagSeconds > LONG_WAIT_SECONDS)
    throw new Error(`An event has waited ${Math.round(outboxLagSeconds)} s for a worker. Is one running?`);
  if (feedLagSeconds > LONG_WAIT_SECONDS)
    throw new Error(`The change feed is ${Math.round(feedLagSeconds)} s behind. Is a worker running?`);
  return okUnless(
    (workersAlive === 0 &&
      'No worker is alive, or none can reach Redis. KPIs, mail and all other jobs wait.') ||
      (kpiAgeSeconds > LONG_WAIT_SECONDS && `The KPIs are ${Math.round(kpiAgeSeconds)} s behind.`),
    `${workersAlive} alive. No job keeps failing, and no change has waited long.`,
  );
}

/** A healthy receiver answers well within this time. */
const SLOW_ANSWER_SECONDS = 10;

const counted = (count: number, thing: string): string =>
  `${count} ${thing}${count === 1 ? ' has' : 's have'}`;

/** A receiver would take a test call for a real event, so a webhook is judged by its recent deliveries instead. */
async function checkWebhook(context: AppContext, { webhookId, disabledAt }: Webhook): Promise<Outcome> {
  if (disabledAt) throw new Error('It answered 410, and is disabled');
  const { failing, lastError, unansweredSeconds, dueSeconds } = await stateOfLane(context, webhookId);
  const last = (await latestTriedDelivery(context.db, webhookId))?.attempts.at(-1);
  if (last?.error) throw new Error(`Its last call failed: ${last.error}`);
  if (unansweredSeconds > SLOW_ANSWER_SECONDS)
    throw new Error(`A call has had no answer for ${Math.round(unansweredSeconds)} s.`);
  return okUnless(
    (failing > 0 && `${counted(failing, 'call')} failed and will be tried again: ${lastError ?? ''}`) ||
      (dueSeconds > LONG_WAIT_SECONDS && `A call has been due for ${Math.round(dueSeconds)} s.`),
    last ? 'Its last call succeeded.' : 'It has not been called yet.',
  );
}

/** Many reports fall due at the same hour, and their files are made one at a time. */
const SLOW_REPORT_SECONDS = 300;

/** The server may accept a new connection while earlier ones hang, so the waiting mail is looked at too. */
async function checkOutgoingMail(context: AppContext): Promise<Outcome> {
  const { failing, lastError, unansweredSeconds, dueSeconds } = await stateOfLane(context, MAIL_LANE);
  const links = await stateOfLinks(context);
  const reports = await stateOfLane(context, REPORT_LANE);
  const reportSeconds = Math.max(reports.dueSeconds, reports.unansweredSeconds);
  const faults = [
    unansweredSeconds > 2 * SLOW_ANSWER_SECONDS &&
      `The mail server has not answered a mail for ${Math.round(unansweredSeconds)} s.`,
    links.dueSeconds > SLOW_ANSWER_SECONDS &&
      `A sign-in link has waited ${Math.round(links.dueSeconds)} s to be sent.`,
    links.lastError !== null && `A sign-in link could not be sent: ${links.lastError}`,
  ].filter(Boolean);
  if (faults.length > 0) throw new Error(faults.join(' '));
  return okUnless(
    (failing > 0 && `${counted(failing, 'mail')} failed and will be tried again: ${lastError ?? ''}`) ||
      (dueSeconds > LONG_WAIT_SECONDS && `A mail has been due for ${Math.round(dueSeconds)} s.`) ||
      (reports.failing > 0 &&
        `${counted(reports.failing, 'report')} failed and will be tried again: ${reports.lastError ?? ''}`) ||
      (reportSeconds > SLOW_REPORT_SECONDS &&
        `A report has waited ${Math.round(reportSeconds)} s to be sent.`),
    'No mail has waited long.',
  );
}

/** Tries MongoDB, and what can be told from the data. It changes nothing. */
export async function diagnoseInstallation(context: AppContext): Promise<Diagnosis[]> {
  const database = await diagnosis('MongoDB', checkDatabase(context));
  if (database.status !== 'ok') return [database];
  const webhooks = (await allWebhooks(context.db)).map((webhook) =>
    diagnosis(`Webhook ${new URL(webhook.url).host}`, checkWebhook(context, webhook)),
  );
  return Promise.all([
    Promise.resolve(database),
    diagnosis('Disk', checkDisk(context)),
    diagnosis('Workers', checkWorkers(context)),
    ...(context.config.SMTP_URL ? [diagnosis('Outgoing mail', checkOutgoingMail(context))] : []),
    ...webhooks,
  ]);
}
