// Workers report here that they are alive and how their jobs ended. The times are the machines' own, because an
// operator compares them with the clock on the wall.
import { JOB_NAMES, JOB_PURPOSES } from '../../domain/jobs/job-names.ts';
import {
  afterOutcome,
  keepsFailing,
  newJobRecord,
  type JobRecord,
  type Outcome,
} from '../../domain/jobs/job-record.ts';
import { inTransaction, type Db, type Tx } from '../../store/database/db.ts';
import { readSetting, writeSetting, type Settings } from '../../store/installation/settings.ts';
import { activeAdmins } from '../../store/people/users.ts';
import type { AppContext } from '../context.ts';
import { notifyAll } from '../messages/notify.ts';

export const HEARTBEAT_MS = 5_000;
const DEAD_AFTER_MS = 6 * HEARTBEAT_MS;

async function readWorkers(db: Db, session?: Tx): Promise<Settings['workers']> {
  const { heartbeats = [], jobs = [] } = (await readSetting(db, 'workers', session)) ?? {};
  return {
    heartbeats: heartbeats.filter(({ at }) => Date.now() - at.getTime() < DEAD_AFTER_MS),
    jobs: JOB_NAMES.map((name) => jobs.find((record) => record.name === name) ?? newJobRecord(name)),
  };
}

export interface JobState extends JobRecord {
  purpose: string;
  isFailing: boolean;
}

export interface WorkersState {
  workersAlive: number;
  jobs: JobState[];
}

export async function stateOfWorkers({ db }: AppContext): Promise<WorkersState> {
  const { heartbeats, jobs } = await readWorkers(db);
  return {
    workersAlive: heartbeats.length,
    jobs: jobs.map((job) => ({
      ...job,
      purpose: JOB_PURPOSES[job.name],
      isFailing: keepsFailing(job, new Date()),
    })),
  };
}

async function tellAdmins(context: AppContext, { name, lastError }: JobRecord, session: Tx): Promise<void> {
  const note = {
    type: 'JOB_FAILING' as const,
    title: 'Work in the background keeps failing',
    message: `${JOB_PURPOSES[name]} keeps failing. Tell whoever runs the server. The last error was: ${lastError ?? ''}`,
  };
  const admins = await activeAdmins(context.db, session);
  await notifyAll(context, admins, note, session);
}

export interface Heartbeat {
  workerId: string;
  /** False in a worker's last report. */
  isAlive: boolean;
  outcomes: Outcome[];
}

/** Administrators are told when a job begins to keep failing, and not again until it has recovered. */
export const recordHeartbeat = (
  context: AppContext,
  { workerId, isAlive, outcomes }: Heartbeat,
): Promise<void> =>
  inTransaction(context.db, async (session) => {
    const now = new Date();
    const before = await readWorkers(context.db, session);
    const jobs: JobRecord[] = [];
    for (const was of before.jobs) {
      const is = outcomes.filter(({ name }) => name === was.name).reduce(afterOutcome, was);
      if (keepsFailing(is, now) && !keepsFailing(was, now)) await tellAdmins(context, is, session);
      jobs.push(is);
    }
    const others = before.heartbeats.filter((heartbeat) => heartbeat.workerId !== workerId);
    const heartbeats = isAlive ? [...others, { workerId, at: now }] : others;
    await writeSetting(context.db, 'workers', { heartbeats, jobs }, session);
  });
