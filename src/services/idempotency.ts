import { createHash } from 'node:crypto';
import { conflict, refuse } from '../domain/refusal.ts';
import { takingTurns } from '../platform/turns.ts';
import type { Receipt } from '../store/documents.ts';
import { findReceipt, saveReceipts } from '../store/receipts.ts';
import type { Call } from './context.ts';
import { objectionOf } from './health.ts';

export interface Answer {
  body: string;
  etag: string | null;
  isReplay?: boolean;
}

interface Attempt<Result> {
  key: string;
  /** The path and body, which a repeat must share. */
  request: string;
  run: (call: Call) => Promise<Result>;
  answerTo: (result: Result) => Answer;
}

const digest = (text: string): string => createHash('sha256').update(text).digest('base64url');
const inTurn = takingTurns();

/** Runs a command at most once for a user's key, and gives every repeat the first answer. */
export function once<Result>(call: Call, { key, request, run, answerTo }: Attempt<Result>): Promise<Answer> {
  const [_id, fingerprint] = [digest(`${call.actor.userId} ${key}`), digest(request)];
  const replay = async (): Promise<Answer | null> => {
    const receipt = await findReceipt(call.db, _id);
    if (receipt && receipt.fingerprint !== fingerprint)
      refuse(conflict('IDEMPOTENCY_KEY_REUSED', 'This Idempotency-Key was used with another path or body.'));
    return receipt && { body: receipt.body, etag: receipt.etag, isReplay: true };
  };

  async function first(): Promise<Answer> {
    const kept: Receipt[] = [];
    const receiptFor = (result: unknown): Receipt =>
      (kept[0] = { _id, fingerprint, ...answerTo(result as Result), createdAt: call.now() });
    try {
      const result = await run({ ...call, receiptFor });
      if (kept[0]) return kept[0];
      const receipt = receiptFor(result);
      await saveReceipts(call.db, [receipt]);
      return receipt;
    } catch (error) {
      // The same call may have won in another process, which is then why this one was refused.
      const answer = objectionOf(error)?.kind === 'UNAVAILABLE' ? null : await replay();
      if (answer) return answer;
      throw error;
    }
  }

  return inTurn(_id, async () => (await replay()) ?? first());
}
