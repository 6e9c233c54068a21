import { collection, text, type WithId } from './fields.ts';

/**
 * The `_id` is the id that a client gave a request, so none can be used twice. This is a collection of its own because
 * a sharded `workflow_requests` could not have a unique index on it.
 */
export const externalIdSchema = collection<WithId<{ requestId: string }>>('external_ids', {
  requestId: text,
});
