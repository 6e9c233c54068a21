import type { PaymentMethod } from '../../../models/vocabulary.ts';
import type { Day } from '../../domain/calendar/days.ts';
import { LIMITS } from '../../domain/limits.ts';
import * as rules from '../../domain/payments/run.ts';
import type { Candidate, ResultSum, Run } from '../../domain/payments/run.ts';
import { signatureOf } from '../../domain/people/user.ts';
import { conflict, invalid, notFound, refuse, refuseIf, refuseIfInvalid } from '../../domain/refusal.ts';
import { firstFew } from '../../domain/warnings.ts';
import { newId } from '../../platform/ids.ts';
import { BULK_TIMEOUT_MS, type Tx } from '../../store/database/db.ts';
import { nextRunNumber } from '../../store/installation/counters.ts';
import { claimsBarring, namedClaims, payableClaims, runsHolding } from '../../store/payments/claims.ts';
import { markAllForStep, sumResults } from '../../store/payments/payments.ts';
import { addBatches, dropBatches, findRun, saveRun } from '../../store/payments/runs.ts';
import { filterContextOf, type ClaimQuery } from '../claims/search.ts';
import { commit, today, type Call } from '../context.ts';
import { assertUnchanged, EDITABLE } from '../editions.ts';
import { readAccounts } from '../journal/accounts.ts';
import { takeStep } from './steps.ts';

/**
 * A command on a run is saved first, and then carried to the run's claims in steps. With at most this many claims the
 * call takes those steps itself before it answers. With more, a worker takes them.
 */
const CLAIMS_AT_ONCE = 200;

/** A run as a command leaves it, and what the command has to say beside it. */
export interface Decided<Notes> {
  run: Run;
  notes?: Notes;
  claimsToChange: number;
}

export interface RunView extends Run {
  results: ResultSum[];
}

/** Only an approved run has results. The payments of a cancelled one are stored as failed, but no bank ever had them. */
export async function withResults({ db }: Call, runs: Run[], session?: Tx): Promise<RunView[]> {
  const approvedIds = runs.filter(({ approved }) => approved).map(({ runId }) => runId);
  const sums = approvedIds.length > 0 ? await sumResults(db, approvedIds, session) : [];
  return runs.map((run) => ({ ...run, results: sums.filter(({ runId }) => runId === run.runId) }));
}

export const viewOfRun = async (call: Call, run: Run, session?: Tx): Promise<RunView> =>
  (await withResults(call, [run], session))[0] ?? { ...run, results: [] };

export async function changeRun<Notes>(
  call: Call,
  decide: (session: Tx) => Promise<Decided<Notes>>,
): Promise<RunView & Partial<Notes>> {
  let claimsToChange = 0;
  const run = await commit(
    call,
    async (session) => {
      const decided = await decide(session);
      const saved = await saveRun(call.db, decided.run, session);
      ({ claimsToChange } = decided);
      return { ...(await viewOfRun(call, saved, session)), ...decided.notes } as RunView & Partial<Notes>;
    },
    BULK_TIMEOUT_MS,
  );
  return claimsToChange <= CLAIMS_AT_ONCE ? { ...run, ...(await finishSteps(call, run)) } : run;
}

/** The command is already saved. If a step fails here, that is no failure of the command: a worker repeats it. */
async function finishSteps(call: Call, run: RunView): Promise<RunView> {
  try {
    for (let steps = 0; steps < CLAIMS_AT_ONCE && (await takeStep(call, run.runId)); steps++);
    return await viewOfRun(call, await existingRun(call, run.runId));
  } catch (error) {
    call.log.warn({ err: error, runId: run.runId }, 'A step of a run is left to the worker');
    return run;
  }
}

export const existingRun = async ({ db }: Call, runId: string, session?: Tx): Promise<Run> =>
  (await findRun(db, runId, session)) ?? refuse(notFound('payment run'));

export interface RunInput {
  method: PaymentMethod;
  date: Day;
  requestIds?: string[];
  filter?: ClaimQuery;
  includeFlagged?: boolean;
  refuseEmpty?: boolean;
}

async function candidatesFor(call: Call, { requestIds, filter }: RunInput): Promise<Candidate[]> {
  if (requestIds && filter) refuse(invalid('filter', 'must be left out when claims are named'));
  if (!requestIds) {
    const found = await payableClaims(call.db, filter ?? {}, await filterContextOf(call, filter ?? {}));
    return found.length > LIMITS.claimsInRun
      ? refuse(
          invalid(
            'filter',
            `matches more than ${LIMITS.claimsInRun} unpaid invoices; narrow it`,
            'TOO_MANY_ROWS',
          ),
        )
      : found;
  }
  const named = await namedClaims(call.db, requestIds);
  const errors = named.flatMap((claim, position) =>
    claim ? [] : { path: `requestIds.${position}`, message: 'is not a known claim' },
  );
  refuseIfInvalid(errors, 'UNKNOWN_CLAIM');
  return [
    ...new Map(
      named.filter((claim) => claim !== undefined).map((claim) => [claim.requestId, claim]),
    ).values(),
  ];
}

async function whyNothingToPay(call: Call, { filter = {} }: RunInput): Promise<string> {
  const holders = await runsHolding(call.db, filter, await filterContextOf(call, filter));
  return holders.length > 0
    ? `There is nothing to pay, because every unpaid invoice that was chosen is already in ${firstFew(holders)}.`
    : 'There is nothing to pay, because no claim that was chosen has an unpaid invoice.';
}

export async function createRun(call: Call, input: RunInput): Promise<RunView & { warnings?: string[] }> {
  const { method, date, includeFlagged = false } = input;
  refuseIf(rules.checkIsNearToday(date, 'date', today(call)));
  const candidates = await candidatesFor(call, input);
  const whyEmpty = candidates.length === 0 ? await whyNothingToPay(call, input) : null;
  if (whyEmpty && input.refuseEmpty) refuse(conflict('EMPTY_RUN', whyEmpty));
  const batches = rules.batchesOfRun(candidates);
  return changeRun(call, async (session) => {
    const identity = { runId: newId(), runNumber: await nextRunNumber(call.db, session) };
    await addBatches(call.db, identity.runId, batches, session);
    const run = rules.newRun({
      ...identity,
      method,
      date,
      includeFlagged,
      made: signatureOf(call.actor, call.now()),
    });
    return { run, notes: { warnings: whyEmpty ? [whyEmpty] : [] }, claimsToChange: candidates.length };
  });
}

export const approveRun = (call: Call, runId: string): Promise<RunView> =>
  changeRun(call, async (session) => {
    const { db, actor } = call;
    const before = await existingRun(call, runId, session);
    assertUnchanged(call, EDITABLE.run, before);
    const barredBy = await claimsBarring(db, runId, actor.userId, session);
    const run = rules.approveRun(
      before,
      actor,
      barredBy,
      (await readAccounts(call, session)).bank,
      call.now(),
    );
    await markAllForStep(db, runId, session);
    return { run, claimsToChange: run.claims };
  });

export const cancelRun = (call: Call, runId: string, reason: string): Promise<RunView> =>
  changeRun(call, async (session) => {
    const before = await existingRun(call, runId, session);
    assertUnchanged(call, EDITABLE.run, before);
    const run = rules.cancelRun(before, signatureOf(call.actor, call.now()), reason);
    await dropBatches(call.db, runId, session);
    await markAllForStep(call.db, runId, session);
    return { run, claimsToChange: run.claims };
  });
