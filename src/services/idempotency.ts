import { createHash } from 'node:crypto';
import { conflict, refuse } from '../domain/refusal.ts';
import { takingTurns } from '../platform/turns.ts';
import {
  findIdempotencyRecord,
  saveIdempotencyRecord,
  type IdempotencyRecord,
} from '../store/requests/idempotency.ts';
import type { Call } from './context.ts';
import { refusalOf } from './refusal.ts';

export interface StoredResponse {
  body: string;
  etag: string | null;
  isReplay?: boolean;
}

interface KeyedCommand<Result> {
  key: string;
  /** The path and body, which a repeat must share. */
  request: string;
  handle: (call: Call) => Promise<Result>;
  answerTo: (result: Result) => StoredResponse;
  /** Is set where the answer holds a secret. It gives what may be stored, and so what a repeat gets. */
  withoutSecret?: (result: Result) => Result;
}

const sha256 = (text: string): string => createHash('sha256').update(text).digest('base64url');
const inTurn = takingTurns();

/** Runs a command at most once for a user's key, and gives every repeat the first answer. */
export function runIdempotently<Result>(
  call: Call,
  { key, request, handle, answerTo, withoutSecret }: KeyedCommand<Result>,
): Promise<StoredResponse> {
  const _id = sha256(`${call.actor.userId} ${key}`);
  const fingerprint = sha256(request);
  const replay = async (): Promise<StoredResponse | null> => {
    const idempotencyRecord = await findIdempotencyRecord(call.db, _id);
    if (idempotencyRecord && idempotencyRecord.fingerprint !== fingerprint)
      refuse(conflict('IDEMPOTENCY_KEY_REUSED', 'This Idempotency-Key was used with another path or body.'));
    return (
      idempotencyRecord && { body: idempotencyRecord.body, etag: idempotencyRecord.etag, isReplay: true }
    );
  };

  async function first(): Promise<StoredResponse> {
    const kept: IdempotencyRecord[] = [];
    const idempotencyRecordFor = (result: unknown): IdempotencyRecord =>
      (kept[0] = {
        _id,
        fingerprint,
        ...answerTo(withoutSecret ? withoutSecret(result as Result) : (result as Result)),
        createdAt: call.now(),
      });
    try {
      const result = await handle({ ...call, idempotencyRecordFor });
      if (kept[0]) return withoutSecret ? answerTo(result) : kept[0];
      call.assertSamePrimary();
      const idempotencyRecord = idempotencyRecordFor(result);
      await saveIdempotencyRecord(call.db, idempotencyRecord);
      return idempotencyRecord;
    } catch (error) {
      // The same call may have succeeded in another process, and caused this one to be refused.
      const answer = refusalOf(error)?.kind === 'UNAVAILABLE' ? null : await replay();
      if (answer) return answer;
      throw error;
    }
  }

  return inTurn(_id, async () => (await replay()) ?? first());
}
