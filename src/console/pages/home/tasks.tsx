import { useQueries } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { read, withQuery } from '../../api/client.ts';
import { refreshAll } from '../../api/queries.ts';
import type { ItemResult, Task } from '../../api/types.ts';
import { counted, joined, rupees, sumOf } from '../../format.ts';
import { Field } from '../../forms/fields.tsx';
import { Form, type Submission } from '../../forms/form.tsx';
import { useKeys } from '../../hooks/keys.ts';
import { useMe } from '../../hooks/me.ts';
import { announce } from '../../parts/announcements.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Badge, Card, Due } from '../../parts/layout.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { NewRun } from '../payments/new-run.tsx';

const VERBS: Record<Task['kind'], [verb: string, noun: string]> = {
  REVIEW: ['Review', 'request'],
  SUBMIT_PROPOSAL: ['Propose costs for', 'claim'],
  SUBMIT_EXPENSES: ['Report spending on', 'claim'],
  SEND_INVOICE: ['Invoice', 'claim'],
  SETTLE: ['Pay', 'invoice'],
  APPROVE_RUN: ['Approve', 'payment run'],
};

/** The API approves at most 100 requests at once, so no more are shown to choose from. */
const SHOWN = 100;

const pageOfTask = ({ requestId, runId }: Task): string =>
  requestId ? `/requests/${requestId}` : `/payments/${runId ?? ''}`;

/** Each approval sends the `ETag` that its row was loaded with, so a request that has changed since is not approved. */
function ApproveChosen({ tasks }: { tasks: Task[] }): VNode {
  const label = `Approve ${tasks.length} for ${rupees(sumOf(tasks.map(({ amount }) => amount ?? 0)))}`;
  async function approve({ body, send }: Submission): Promise<string> {
    const items = tasks.map(({ requestId, levelId, etag }) => ({ requestId, levelId, ifMatch: etag }));
    const { data } = await send<ItemResult[]>({ path: '/workflows/bulk-approve', body: { ...body, items } });
    data.forEach(
      ({ problem }, position) =>
        problem && announce(`${tasks[position]?.number ?? ''} was not approved: ${problem.detail}`, 'warn'),
    );
    return `Approved ${counted(data.filter(({ ok }) => ok).length, 'request')}`;
  }
  const flagged = tasks.filter(({ flags }) => flags.length > 0).length;
  return (
    <Opener look="primary" label={label}>
      <Form label={label} submit={approve}>
        {flagged > 0 && (
          <p class="notice warn">
            {flagged} of them {flagged === 1 ? 'has' : 'have'} flags.
          </p>
        )}
        <Field name="comments" label="Comment" kind="long" hint="Optional" />
      </Form>
    </Opener>
  );
}

function TaskGroup({ kind, tasks, total }: { kind: Task['kind']; tasks: Task[]; total: number }): VNode {
  const [verb, noun] = VERBS[kind];
  // The key of a ticked row includes its `ETag`, so the tick disappears if the request changes.
  const [chosenKeys, choose] = useState<string[]>([]);
  const keyOf = ({ number, etag }: Task): string => `${number} ${etag ?? ''}`;
  const chosen = tasks.filter((task) => chosenKeys.includes(keyOf(task)));
  const unflagged = tasks.filter(({ flags }) => flags.length === 0);
  const toggle = (key: string): void =>
    choose(chosenKeys.includes(key) ? chosenKeys.filter((other) => other !== key) : [...chosenKeys, key]);
  const tools =
    kind === 'SETTLE' ? (
      <NewRun />
    ) : kind !== 'REVIEW' ? null : chosen.length > 0 ? (
      <>
        <button class="quiet" onClick={() => choose([])}>
          Choose none
        </button>
        <ApproveChosen tasks={chosen} />
      </>
    ) : (
      unflagged.length > 1 && (
        <button onClick={() => choose(unflagged.map(keyOf))}>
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
                checked={chosen.includes(task)}
                onChange={() => toggle(keyOf(task))}
              />
            )}
            <div>
              <a href={`#${pageOfTask(task)}`}>{task.title}</a>{' '}
              {task.flags.map((flag) => (
                <Badge key={flag} of={flag} tone="warn" />
              ))}
              <small>
                {joined(task.number, kind === 'REVIEW' || kind === 'SETTLE' ? task.dealerName : null)}
              </small>
            </div>
            <div class="money">
              {task.amount !== null && <strong>{rupees(task.amount)}</strong>}
              <small>
                <Due dueAt={task.dueAt} />
              </small>
            </div>
          </li>
        ))}
      </ul>
      {total > tasks.length && <small>These are the {tasks.length} that are due first.</small>}
    </Card>
  );
}

function moveFocus(step: number): void {
  const links = [...document.querySelectorAll<HTMLElement>('.tasks a')];
  links[Math.max(0, links.indexOf(document.activeElement as HTMLElement) + step)]?.focus();
}

export function Tasks(): VNode {
  const { isDealer, isManager } = useMe();
  const kinds = (Object.keys(VERBS) as Task['kind'][]).filter((kind) =>
    kind === 'SEND_INVOICE' ? isDealer : kind === 'SETTLE' || kind === 'APPROVE_RUN' ? isManager : true,
  );
  const paths = kinds.map((kind) =>
    withQuery('/tasks', { kind, total: 'true', limit: kind === 'SETTLE' ? 10 : SHOWN }),
  );
  const lists = useQueries({
    queries: paths.map((path) => ({
      queryKey: [path],
      queryFn: () => read<Task[]>(path),
      refetchInterval: 60_000,
    })),
  });
  useKeys({ j: () => moveFocus(1), k: () => moveFocus(-1) });
  const answers = lists.flatMap(({ data }) => data ?? []);
  const from = {
    data: answers.length === lists.length ? answers : undefined,
    error: lists.find(({ error }) => error)?.error ?? null,
    refetch: refreshAll,
  };
  const groups = answers
    .flatMap(({ data: tasks, page }) =>
      tasks[0] ? [{ kind: tasks[0].kind, dueAt: tasks[0].dueAt, tasks, total: page?.total ?? 0 }] : [],
    )
    .sort((one, other) => one.dueAt.localeCompare(other.dueAt));
  return (
    <Loaded from={from}>
      {() =>
        groups.length === 0 ? (
          <div class="card">
            <Empty>Nothing is waiting for you.</Empty>
          </div>
        ) : (
          groups.map((group) => <TaskGroup key={group.kind} {...group} />)
        )
      }
    </Loaded>
  );
}
