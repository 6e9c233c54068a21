import { isDealer, type User } from '../../domain/people/user.ts';
import { invalid, RefusalError, refuse } from '../../domain/refusal.ts';
import { importedClaim, type FinishedClaim } from '../../domain/claims/imported-claim.ts';
import { unique } from '../../domain/text.ts';
import type { ClaimLine } from '../../files/claims-file.ts';
import { newId } from '../../platform/ids.ts';
import { pendingWriteOf, type PendingWrite } from '../../store/requests/pending-write.ts';
import { importWrites } from '../../store/claims/import.ts';
import { findUsersBy } from '../../store/people/users.ts';
import type { AppContext } from '../context.ts';

export interface ImportCounts {
  imported: number;
  skipped: number;
  failed: number;
}

const BATCH_CLAIMS = 250;
const BATCHES_AT_ONCE = 3;
const BATCH_BYTES = 2_000_000;
const KNOWN_PEOPLE = 20_000;

async function* batchesOf(lines: AsyncIterable<ClaimLine>): AsyncGenerator<ClaimLine[]> {
  let batch: ClaimLine[] = [];
  let bytes = 0;
  for await (const line of lines) {
    batch.push(line);
    bytes += line.bytes;
    if (batch.length < BATCH_CLAIMS && bytes < BATCH_BYTES) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  if (batch.length > 0) yield batch;
}

/** Looks people up, with a cache. Inactive people are found too, because imported claims are history. */
function peopleBy(
  { db }: AppContext,
  field: 'employeeId' | 'email',
): (keys: string[]) => Promise<Map<string | null, User>> {
  const known = new Map<string | null, User>();
  return async (keys) => {
    if (known.size > KNOWN_PEOPLE) known.clear();
    for (const user of await findUsersBy(
      db,
      field,
      unique(keys).filter((key) => !known.has(key)),
    ))
      known.set(user[field], user);
    return known;
  };
}

function changeFor(
  claim: FinishedClaim,
  dealer: User | undefined,
  initiator: User | undefined,
  now: Date,
): PendingWrite {
  if (!dealer || !isDealer(dealer))
    refuse(invalid('dealerCode', `${claim.dealerCode} is not a known dealer`));
  if (!initiator || isDealer(initiator))
    refuse(invalid('initiatorEmail', `${claim.initiatorEmail} is not known as staff`));
  return pendingWriteOf(
    null,
    importedClaim(claim, { requestId: newId(claim.createdAt), dealer, initiator, newId: () => newId(now) }),
    now,
  );
}

/** Loads the good lines and reports each bad one. Each batch is stored whole, while the next are prepared. */
export async function importClaims(
  context: AppContext,
  lines: AsyncIterable<ClaimLine>,
  report: (line: number, problem: string) => void,
): Promise<ImportCounts> {
  const counts = { imported: 0, skipped: 0, failed: 0 };
  const dealersBy = peopleBy(context, 'employeeId');
  const staffBy = peopleBy(context, 'email');
  const storing: { numbers: Set<string>; done: Promise<void> }[] = [];
  for await (const batch of batchesOf(lines)) {
    const claims = batch.flatMap((entry) => ('claim' in entry ? [entry.claim] : []));
    const dealers = await dealersBy(claims.map(({ dealerCode }) => dealerCode));
    const staff = await staffBy(claims.map(({ initiatorEmail }) => initiatorEmail));
    const fail = (line: number, problem: string): [] => {
      counts.failed++;
      report(line, problem);
      return [];
    };
    const writes = batch.flatMap((entry) => {
      if ('problem' in entry) return fail(entry.line, entry.problem);
      try {
        return changeFor(
          entry.claim,
          dealers.get(entry.claim.dealerCode),
          staff.get(entry.claim.initiatorEmail),
          context.now(),
        );
      } catch (error) {
        if (!(error instanceof RefusalError)) throw error;
        return fail(entry.line, error.message);
      }
    });
    // Of two lines with one number the first must win, so the second waits until that one is stored.
    const numbers = claims.map(({ requestNumber }) => requestNumber);
    while (
      storing.length >= BATCHES_AT_ONCE ||
      storing.some((earlier) => numbers.some((number) => earlier.numbers.has(number)))
    )
      await storing.shift()?.done;
    const done = importWrites(context.db, writes, context.config.TIME_ZONE).then((imported) => {
      counts.imported += imported;
      counts.skipped += writes.length - imported;
    });
    // This only prevents an unhandled rejection. The error is thrown where the promise is awaited.
    done.catch(() => undefined);
    storing.push({ numbers: new Set(numbers), done });
  }
  for (const { done } of storing) await done;
  return counts;
}
