import { collection, text, type WithId } from './fields.ts';

/** The `_id` is a request's number. That keeps numbers unique, which a sharded `workflow_requests` could not. */
export const requestNumberSchema = collection<WithId<{ requestId: string }>>('request_numbers', {
  requestId: text,
});
