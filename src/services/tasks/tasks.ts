import type { TaskKind } from '../../../models/vocabulary.ts';
import { actingIds, atOutlet } from '../../domain/access/outlets.ts';
import { can } from '../../domain/access/permissions.ts';
import { undoesCut } from '../../domain/forms/earlier-cuts.ts';
import { formKindOf } from '../../domain/forms/form.ts';
import { unique } from '../../domain/lists.ts';
import { sum } from '../../domain/money.ts';
import { whyCannotApproveRun } from '../../domain/payments/run.ts';
import { isStaff } from '../../domain/people/user.ts';
import type { Page, PageRequest } from '../../domain/queries.ts';
import { invalid, refuse } from '../../domain/refusal.ts';
import type { Request } from '../../domain/requests/request.ts';
import {
  compareTaskPositions,
  LEVEL_TASKS,
  positionOfTask,
  taskAmountsOf,
  type OpenTask,
  type TaskFacts,
  type TaskPosition,
} from '../../domain/tasks/task.ts';
import { currentLevelOf, formLevelBefore } from '../../domain/workflows/workflow.ts';
import { cursorAt, cutPage, positionIn } from '../../store/database/paging.ts';
import { claimsBarring } from '../../store/payments/claims.ts';
import { allHolds } from '../../store/payments/dealer-holds.ts';
import { draftRuns } from '../../store/payments/runs.ts';
import { loadRequest } from '../../store/requests/load.ts';
import { earlierDecisions } from '../../store/requests/revisions.ts';
import {
  dueOn,
  invoiceTasks,
  levelTasks,
  recoveryTasks,
  settlementTasks,
  type TaskSource,
} from '../../store/tasks/tasks.ts';
import { flagsFor } from '../claims/flags.ts';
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
      askedForPaise: run.netPaise,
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

async function wouldUndoCut({ db }: Call, request: Request): Promise<boolean> {
  const level = currentLevelOf(request.workflow);
  const formLevel = level && formLevelBefore(request.workflow, level);
  if (!formLevel) return false;
  const kind = formKindOf(formLevel);
  return undoesCut(request.forms[kind]?.lines ?? [], await earlierDecisions(db, request, kind));
}

async function factsOf(call: Call, { kind, requestId, askedForPaise }: OpenTask): Promise<TaskFacts> {
  const request = requestId === null ? null : await loadRequest(call.db, requestId);
  if (!request)
    return {
      amountPaise: askedForPaise ?? null,
      askedPaise: null,
      undoesCut: false,
      dealerName: null,
      levelId: null,
      levelStartedAt: null,
      edition: null,
      flags: [],
    };
  const level = currentLevelOf(request.workflow);
  return {
    ...(askedForPaise === undefined
      ? taskAmountsOf(kind, request)
      : { amountPaise: askedForPaise, askedPaise: null }),
    undoesCut: kind === 'REVIEW' && (await wouldUndoCut(call, request)),
    dealerName: request.claim?.dealer.name ?? null,
    levelId: level?.levelId ?? null,
    levelStartedAt: level?.clock?.startedAt ?? null,
    edition: kind === 'APPROVE_RECOVERY' ? null : request.edition,
    flags: unique((await flagsFor(call, request)).map(({ type }) => type)),
  };
}

/** Reads a page from each kind of task that the caller can have, and keeps the earliest of them all. */
export async function listTasks(
  call: Call,
  { limit, cursor, total, kind, dealerCode }: PageRequest & { kind?: TaskKind; dealerCode?: string },
): Promise<Page<OpenTask & TaskFacts>> {
  const { db, config } = call;
  const actor = atOutlet(call.actor, dealerCode);
  const after = positionAt(cursor);
  const wants = (...kinds: TaskKind[]): boolean => kind === undefined || kinds.includes(kind);
  const sources = [
    ...(wants(...Object.values(LEVEL_TASKS)) ? [levelTasks(db, actor, kind)] : []),
    ...(!isStaff(actor) && wants('SEND_INVOICE') ? [invoiceTasks(db, actingIds(actor))] : []),
    ...(can(actor, 'creditNotes.write') && wants('SETTLE')
      ? [settlementTasks(db, actor, config, [...(await allHolds(db)).keys()])]
      : []),
    ...(can(actor, 'payments.approve') && wants('APPROVE_RUN') ? [await runTasks(call)] : []),
    ...(can(actor, 'recoveries.approve') && wants('APPROVE_RECOVERY') ? [recoveryTasks(db, actor)] : []),
  ];
  const found = (await Promise.all(sources.map((source) => source.next(after, limit + 1)))).flat();
  const page = cutPage(
    found.sort((one, other) => compareTaskPositions(positionOfTask(one), positionOfTask(other))),
    limit,
    (last) => cursorAt('tasks', positionOfTask(last).id, last.dueAt.getTime()),
    total ? sum(await Promise.all(sources.map((source) => source.count()))) : undefined,
  );
  return {
    ...page,
    items: await Promise.all(page.items.map(async (task) => ({ ...task, ...(await factsOf(call, task)) }))),
  };
}
