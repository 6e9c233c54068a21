import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { together, useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import type { Permission, Task } from '../../api/types.ts';
import { counted, joined, rupees } from '../../format.ts';
import { useKeys } from '../../hooks/keys.ts';
import { useMe } from '../../hooks/me.ts';
import { Card, Due } from '../../parts/layout.tsx';
import { useOutlet } from '../../parts/outlets.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { NewRun } from '../payments/new-run.tsx';
import { BulkApproval } from './bulk-approval.tsx';
import { useMarks } from './task-marks.ts';

const VERBS: Record<Task['kind'], [verb: string, noun: string]> = {
  REVIEW: ['Review', 'request'],
  SUBMIT_PROPOSAL: ['Propose costs for', 'claim'],
  SUBMIT_EXPENSES: ['Report spending on', 'claim'],
  SEND_INVOICE: ['Invoice', 'claim'],
  SETTLE: ['Pay', 'invoice'],
  APPROVE_RUN: ['Approve', 'payment run'],
  APPROVE_RECOVERY: ['Decide', 'recovery request'],
};

/** The API approves at most 100 requests at once, so no more are shown to choose from. */
const SHOWN = 100;

const pageOfTask = ({ requestId, runId, recoveryId }: Task): string =>
  recoveryId
    ? `/recoveries/${recoveryId}`
    : requestId
      ? `/requests/${requestId}`
      : `/payments/${runId ?? ''}`;

function TaskGroup({ kind, tasks, total }: { kind: Task['kind']; tasks: Task[]; total: number }): VNode {
  const [verb, noun] = VERBS[kind];
  const [chosen, choose] = useState<Task[]>([]);
  const isChosen = ({ number, etag }: Task): boolean =>
    chosen.some((task) => task.number === number && task.etag === etag);
  const marksOf = useMarks();
  const unflagged = tasks.filter((task) => marksOf(task).length === 0);
  const toggle = (task: Task): void =>
    choose([...chosen.filter(({ number }) => number !== task.number), ...(isChosen(task) ? [] : [task])]);
  const tools =
    kind === 'SETTLE' ? (
      <Permitted to="payments.prepare">
        <NewRun />
      </Permitted>
    ) : kind !== 'REVIEW' ? null : chosen.length > 0 ? (
      <button onClick={() => choose([])}>Choose none</button>
    ) : (
      unflagged.length > 1 && (
        <button onClick={() => choose(unflagged)}>
          Choose all{unflagged.length < tasks.length && ' without flags'}
        </button>
      )
    );
  return (
    <Card title={`${verb} ${counted(total, noun)}`} tools={tools}>
      <ul class="tasks">
        {tasks.map((task) => (
          <li key={task.number}>
            {kind === 'REVIEW' && (
              <input
                type="checkbox"
                aria-label={`Choose ${task.number}`}
                checked={isChosen(task)}
                onChange={() => toggle(task)}
              />
            )}
            <div>
              <a href={`#${pageOfTask(task)}`}>{task.title}</a>{' '}
              {marksOf(task).map(({ label }) => (
                <span key={label} class="badge warn">
                  {label}
                </span>
              ))}
              <small>
                {joined(
                  task.number,
                  ['REVIEW', 'SETTLE', 'APPROVE_RECOVERY'].includes(kind) ? task.dealerName : null,
                )}
              </small>
            </div>
            <div class="money">
              {task.amount !== null && <strong>{rupees(task.amount)}</strong>}
              {(task.askedAmount ?? 0) > (task.amount ?? 0) && (
                <small>cut from {rupees(task.askedAmount ?? 0)}</small>
              )}
              <small>
                <Due dueAt={task.dueAt} />
              </small>
            </div>
          </li>
        ))}
      </ul>
      {total > tasks.length && <small>These are the {tasks.length} that are due first.</small>}
      {chosen.length > 0 && <BulkApproval chosen={chosen} present={tasks} onDone={() => choose([])} />}
    </Card>
  );
}

function moveFocus(step: number): void {
  const links = [...document.querySelectorAll<HTMLElement>('.tasks a')];
  links[Math.max(0, links.indexOf(document.activeElement as HTMLElement) + step)]?.focus();
}

const NEEDS: Partial<Record<Task['kind'], Permission>> = {
  SEND_INVOICE: 'business.read',
  SETTLE: 'creditNotes.write',
  APPROVE_RUN: 'payments.approve',
  APPROVE_RECOVERY: 'recoveries.approve',
};

export function Tasks(): VNode {
  const { can, outlets } = useMe();
  const outlet = useOutlet();
  const dealerCode = outlets.length > 1 ? outlet?.dealerCode : null;
  const kinds = (Object.keys(VERBS) as Task['kind'][]).filter((kind) => can(NEEDS[kind] ?? 'requests.read'));
  // A user's kinds of task stay the same while the page is open, so each render makes the same calls.
  const lists = kinds.map((kind) =>
    useApi(route('GET /tasks', { kind, dealerCode, total: true, limit: kind === 'SETTLE' ? 10 : SHOWN }), {
      pollMs: () => 60_000,
    }),
  );
  useKeys({ j: () => moveFocus(1), k: () => moveFocus(-1) });
  return (
    <Loaded from={together(...lists)}>
      {(answers) => {
        const groups = answers
          .flatMap(({ data: tasks, page }) =>
            tasks[0] ? [{ kind: tasks[0].kind, dueAt: tasks[0].dueAt, tasks, total: page.total ?? 0 }] : [],
          )
          .sort((one, other) => one.dueAt.localeCompare(other.dueAt));
        return groups.length === 0 ? (
          <div class="card">
            <Empty>Nothing is waiting for you.</Empty>
          </div>
        ) : (
          groups.map((group) => <TaskGroup key={group.kind} {...group} />)
        );
      }}
    </Loaded>
  );
}
