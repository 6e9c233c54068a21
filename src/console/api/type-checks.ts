// Nothing runs this file. It makes `tsc` fail if a call that no longer fits its route would get past the compiler.
import { namesIn } from '../forms/names.ts';
import { route, type BodyOf, type DataOf } from './routes.ts';
import { send } from './send.ts';

export const mistakes = (budget: DataOf<'GET /budgets/:budgetCode'>): unknown[] => [
  // @ts-expect-error There is no such route.
  route('GET /funds'),
  // @ts-expect-error The path's parameter has another name.
  route('GET /budgets/:budgetCode', { code: 'A' }),
  // @ts-expect-error The list has no such filter.
  route('GET /budgets', { parent: 'A' }),
  // @ts-expect-error The body has no such field.
  send({ to: route('POST /budgets/:budgetCode/close', budget), etag: null, body: { why: 'A' } }),
  // @ts-expect-error A form cannot have a field that its body lacks.
  namesIn<BodyOf<'POST /budgets'>>()('sum'),
  // @ts-expect-error The answer has no such field.
  budget.balance,
];
