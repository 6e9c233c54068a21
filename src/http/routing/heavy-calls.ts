// Heavy calls take turns. Each user's go one after another, so that a user with many leaves a place for the others.
import { Readable } from 'node:stream';
import type { Context } from 'koa';
import { LIMITS } from '../../domain/limits.ts';
import { refuse, unavailable } from '../../domain/refusal.ts';
import { takingTurns } from '../../platform/turns.ts';
import type { PendingCaller } from '../../services/access/presumed-caller.ts';
import type { Caller } from '../../services/context.ts';
import { untilSent } from '../server/sent.ts';

/** A call that takes longer is most likely a slow upload or download. It goes on, but lets the next one begin. */
const LONGEST_TURN_MS = 30_000;

const inSharedTurn = takingTurns({ atOnce: LIMITS.heavyCallsAtOnce, longestMs: LONGEST_TURN_MS });
const inUsersTurn = takingTurns({ longestMs: LONGEST_TURN_MS });

export async function inHeavyTurn<Answer extends object>(
  ctx: Context,
  { confirmed, confirm }: PendingCaller,
  answerAs: (caller: Caller) => Promise<Answer>,
): Promise<Answer> {
  const { actor } = await confirmed;
  // During the wait the client may have left, or the user may have lost a role or been deactivated.
  const work = async (): Promise<Answer> =>
    ctx.writable
      ? answerAs(await confirm())
      : refuse(unavailable('CLIENT_GONE', 'The client left while its call waited.'));
  return new Promise((resolve, reject) => {
    inUsersTurn(actor.userId, async () => {
      const answer = await inSharedTurn('heavy', work);
      resolve(answer);
      // A file that is streamed is made while it is sent, so the user's turn lasts until then.
      if ('content' in answer && answer.content instanceof Readable) await untilSent(ctx.res);
    }).catch(reject);
  });
}
