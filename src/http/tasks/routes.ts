import { FLAG_TYPES, TASK_KINDS } from '../../../models/vocabulary.ts';
import type { OpenTask, TaskFacts } from '../../domain/tasks/task.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { pageQuery } from '../../platform/shapes/query.ts';
import { described, list, nullable, object, oneOf, optional } from '../../platform/shapes/shape.ts';
import { listTasks } from '../../services/tasks/tasks.ts';
import { outletQuery } from '../people/schemas.ts';
import { etagOf, paged } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { amount, instant, pickFields, rupeesOrNull, string, view } from '../routing/views.ts';

const fields = {
  kind: oneOf(TASK_KINDS),
  requestId: nullable(string),
  runId: nullable(string),
  recoveryId: optional(string),
  number: described(string, 'That of the request, the run or the recovery'),
  title: string,
  dueAt: instant,
  dealerName: nullable(string),
  levelId: nullable(string),
  levelStartedAt: nullable(instant),
  flags: list(oneOf(FLAG_TYPES)),
  undoesCut: described(
    boolean,
    'Approving it as it stands allows more than a reviewer did before it was sent again',
  ),
};

const taskView = view(
  'Task',
  object({
    ...fields,
    amount: described(
      nullable(amount),
      "The latest form after its cuts, the invoice's total, what a run pays, or what is to be recovered or waived",
    ),
    askedAmount: described(nullable(amount), 'The latest form before its cuts'),
    etag: described(nullable(string), 'Send it as `ifMatch`, to approve what this row shows'),
  }),
  (task: OpenTask & TaskFacts) => ({
    ...pickFields(fields, task),
    amount: rupeesOrNull(task.amountPaise),
    askedAmount: rupeesOrNull(task.askedPaise),
    etag: task.edition === null ? null : etagOf(task.edition),
  }),
);

export const taskRoutes = [
  route({
    method: 'get',
    path: '/tasks',
    summary: 'List all that waits for you, earliest due first',
    needs: 'requests.read',
    query: object({ kind: optional(oneOf(TASK_KINDS)), ...outletQuery, ...pageQuery }),
    returns: paged(taskView),
    handle: (call, { query }) => listTasks(call, query),
  }),
];
