import { JOB_NAMES } from '../../domain/jobs/job-names.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { list, nullable, object, oneOf } from '../../platform/shapes/shape.ts';
import { stateOfWorkers, type WorkersState } from '../../services/jobs/workers.ts';
import { json } from '../routing/replies.ts';
import { route } from '../routing/route.ts';
import { count, instant, pickFields, string } from '../routing/views.ts';

const jobFields = {
  name: oneOf(JOB_NAMES),
  purpose: string,
  isFailing: boolean,
  lastSuccessAt: nullable(instant),
  lastFailureAt: nullable(instant),
  lastError: nullable(string),
};

export const jobRoutes = [
  route({
    method: 'get',
    path: '/jobs',
    summary: 'See how many workers are alive, and how each kind of job has fared',
    needs: 'system.read',
    returns: json(
      object({ data: list(object(jobFields)), meta: object({ workersAlive: count }) }),
      ({ jobs, workersAlive }: WorkersState) => ({
        data: jobs.map((job) => pickFields(jobFields, job)),
        meta: { workersAlive },
      }),
    ),
    handle: stateOfWorkers,
  }),
];
