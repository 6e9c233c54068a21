import { TASK_KINDS } from '../../../models/vocabulary.ts';
import { onlyPaging } from '../../platform/shapes/query.ts';
import { described, nullable, oneOf } from '../../platform/shapes/shape.ts';
import { listTasks } from '../../services/tasks/tasks.ts';
import { paged } from '../replies.ts';
import { route } from '../route.ts';
import { instant, plainView, string } from '../views.ts';

export const taskView = plainView('Task', {
  kind: oneOf(TASK_KINDS),
  requestId: nullable(string),
  runId: nullable(string),
  number: described(string, "The request's or the run's"),
  title: string,
  dueAt: instant,
});

export const taskRoutes = [
  route({
    method: 'get',
    path: '/tasks',
    summary: 'List all that waits for you, earliest due first',
    query: onlyPaging,
    returns: paged(taskView),
    handle: (call, { query }) => listTasks(call, query),
  }),
];
