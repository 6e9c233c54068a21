import { sum } from '../../domain/money.ts';
import { whyCannotApproveRun } from '../../domain/payments/run.ts';
import { hasRole, isDealer } from '../../domain/people/user.ts';
import { viewerOf, type Page, type PageRequest } from '../../domain/queries.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import {
  compareTaskPositions,
  positionOfTask,
  type OpenTask,
  type TaskPosition,
} from '../../domain/tasks/task.ts';
import { cursorAt, cutPage, positionIn } from '../../store/paging.ts';
import { claimsBarring } from '../../store/payments/claims.ts';
import { draftRuns } from '../../store/payments/runs.ts';
import {
  dueOn,
  invoiceTasks,
  levelTasks,
  settlementTasks,
  type TaskSource,
} from '../../store/tasks/tasks.ts';
import type { Call } from '../context.ts';

async function runTasks({ db, actor, config }: Call): Promise<TaskSource> {
  const tasks: OpenTask[] = [];
  for (const run of await draftRuns(db)) {
    const { runId, runNumber, date } = run;
    if (whyCannotApproveRun(run, actor, await claimsBarring(db, runId, actor.userId))) continue;
    tasks.push({
      kind: 'APPROVE_RUN',
      requestId: null,
      runId,
      number: runNumber,
      title: 'Payment run',
      dueAt: dueOn(date, config.TIME_ZONE),
    });
  }
  return {
    count: () => Promise.resolve(tasks.length),
    next: (after) =>
      Promise.resolve(tasks.filter((task) => compareTaskPositions(positionOfTask(task), after) > 0)),
  };
}

function positionAt(cursor: string | undefined): TaskPosition {
  const { key, number } = cursor === undefined ? { key: '', number: 0 } : positionIn('tasks', cursor);
  if (number < 0 || number > Date.UTC(9000, 0)) refuse(invalid('cursor', 'is not a nextCursor of this list'));
  return { id: key, dueAt: new Date(number) };
}

/** Reads a page from each kind of task that the caller can have, and keeps the earliest of them all. */
export async function listTasks(call: Call, { limit, cursor, total }: PageRequest): Promise<Page<OpenTask>> {
  const { db, actor, config } = call;
  const after = positionAt(cursor);
  const sources = [levelTasks(db, viewerOf(actor))];
  if (isDealer(actor)) sources.push(invoiceTasks(db, actor.userId));
  else if (hasRole(actor, 'MANAGEMENT'))
    sources.push(settlementTasks(db, actor.userId, config), await runTasks(call));
  const found = (await Promise.all(sources.map((source) => source.next(after, limit + 1)))).flat();
  return cutPage(
    found.sort((one, other) => compareTaskPositions(positionOfTask(one), positionOfTask(other))),
    limit,
    (last) => cursorAt('tasks', positionOfTask(last).id, last.dueAt.getTime()),
    total ? sum(await Promise.all(sources.map((source) => source.count()))) : undefined,
  );
}
