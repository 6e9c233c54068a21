import { collection, text, type WithId } from './fields.ts';

/**
 * The `_id` is a request's number, so no number can be used twice. This is a collection of its own because a sharded
 * `workflow_requests` could not have a unique index on the number.
 */
export const requestNumberSchema = collection<WithId<{ requestId: string }>>('request_numbers', {
  requestId: text,
});
