import type { KeyHolder } from '../src/domain/settlement/keys.ts';
import { boolean, collection, listOf, nullable, subdocument, text, type WithId } from './fields.ts';

/**
 * Says which claims hold an invoice number, an IRN or a credit note number, so that none is used twice. The `_id` is
 * a key made from that number. This is a collection of its own because a sharded `dealer_claims` could not have a
 * unique index on these numbers.
 */
export const documentKeySchema = collection<WithId<{ holders: KeyHolder[] }>>('document_keys', {
  holders: listOf(
    subdocument<KeyHolder>({
      requestId: text,
      requestNumber: text,
      scope: nullable(text),
      predatesRule: nullable(boolean),
    }),
  ),
});
