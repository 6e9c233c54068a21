// Plays random commands by random people, and has the independent audit judge what the rules let through.
import assert from 'node:assert/strict';
import { seeded } from '../../scripts/samples/random.ts';
import { auditDocuments } from '../../src/domain/audit/document-controls.ts';
import { auditRequest } from '../../src/domain/audit/request-controls.ts';
import { usageChangeOf } from '../../src/domain/budgets/usage.ts';
import { RefusalError, refuseIf } from '../../src/domain/refusal.ts';
import { allowedActions } from '../../src/domain/requests/allowed-actions.ts';
import { keyChangesOf, whyCannotTakeKey } from '../../src/domain/settlement/keys.ts';
import { canSee } from '../../src/domain/workflows/rights.ts';
import { isFitFor, taskOf } from '../../src/domain/workflows/separation.ts';
import { Story } from '../support/story.ts';
import { inputFor, inventPeople, likelyActorId, nextCommand, STAFF, TEMPLATES } from './commands.ts';
import { inventEarnings, stepOfEarnings } from './earnings.ts';
import { checkFunds, inventFunds, inventRules, nextFundsCommand } from './funds.ts';
import { Recoveries } from './recoveries.ts';
import { Runs } from './runs.ts';
import { checkState } from './state.ts';

/** Does what a command's transaction does: it changes the budget and the keys together, or not at all. */
function commit(world, before, after, actor) {
  const change = usageChangeOf(before, after, actor, new Date(0));
  const { taken = [], freed = [] } = before.claim ? keyChangesOf(before.claim, after.claim) : {};
  const { requestId } = after.workflow;
  const holdersOf = (key) => world.holders.get(key) ?? [];
  for (const wanted of taken) refuseIf(whyCannotTakeKey(wanted, holdersOf(wanted.key)));
  if (change) world.funds.post(change);
  for (const { key } of freed)
    world.holders.set(
      key,
      holdersOf(key).filter((holder) => holder.requestId !== requestId),
    );
  for (const { key, scope } of taken) world.holders.set(key, [...holdersOf(key), { requestId, scope }]);
}

/** An inbox must list a request exactly if its owner can act on it. This tries the command to find out. */
function checkInbox(story, actor, seen) {
  const { workflow, level } = story;
  if (workflow.status !== 'PENDING') return;
  const { approverIds, ...task } = taskOf(workflow);
  const isListed =
    approverIds.some((id) => id === actor.userId || actor.coveringFor.includes(id)) && isFitFor(task, actor);
  const name =
    { DEALER_PROPOSAL: 'submitProposal', EXPENSE_CAPTURE: 'submitCompletion' }[level.stepAction] ?? 'approve';
  assert.equal(
    isListed,
    refusalOr(() => story.attempt(name, actor)).request !== undefined,
    `the inbox of ${actor.userId}`,
  );
  if (approverIds.includes(actor.userId))
    seen.add(isListed ? 'an approver with a task' : 'a barred approver');
}

function refusalOr(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof RefusalError) return error.refusal;
    throw error;
  }
}

function stepOfRun({ people, runs }, story, random, seen) {
  const [name, command] = runs.get(story).next(people[random.pick(STAFF)], random);
  const length = story.trail.length;
  const result = refusalOr(command);
  for (const outcome of result.code ? [`run ${name} ${result.code}`] : result) seen.add(outcome);
  for (const { type } of story.trail.slice(length)) seen.add(type);
}

function stepOfRecovery(world, present, random, seen) {
  const actor = world.people[random.pick(STAFF)];
  const [name, story, decide] = world.recoveries.next(present, actor, random);
  const result = refusalOr(() => {
    const decided = decide();
    commit(world, story.request, { ...story.request, claim: decided.claim }, actor);
    return decided;
  });
  if (result.code) seen.add(`recovery ${name} ${result.code}`);
  else world.recoveries.accept(story, result);
}

function step(world, story, random, seen) {
  const { people } = world;
  if (story.request.claim?.invoice && random.next() < 0.25) return stepOfRecovery(world, story, random, seen);
  if (story.request.claim?.invoice && random.next() < 0.6) return stepOfRun(world, story, random, seen);
  const name = nextCommand(story, random);
  const input = inputFor(name, story, people, random);
  const holder = random.next() < 0.5 && likelyActorId(name, story, input, random);
  const actor = name === 'handOver' ? people.admin : people[holder || random.pick(Object.keys(people))];
  if (name === 'handOver' && input.leaver === input.successor) return;
  if (random.next() < 0.02)
    actor.role =
      actor === people.admin || actor.dealerCode ? actor.role : random.pick(['USER', 'MANAGEMENT']);
  checkInbox(story, actor, seen);
  if (!canSee(story.request, actor)) return;

  const before = story.request;
  const result = refusalOr(() => {
    const decided = story.attempt(name, actor, input);
    commit(world, before, decided.request, actor);
    return decided;
  });
  if (!result.request) return void seen.add(`${name} ${result.code}`);
  if (name !== 'handOver')
    assert.ok(allowedActions(before.workflow, before.claim, actor).includes(name), `${name} is not offered`);
  story.accept(result);
  if (before.claim) world.runs.get(story).afterCommand(before);
  checkState(story.request, before, name, result.revision);
  if (story.workflow.removedLevels) seen.add('a removal by an ADMIN');
  if (result.revision) seen.add('a revision');
  for (const { type, onBehalfOf, details } of result.events) {
    seen.add(onBehalfOf ? `${type} by cover` : type);
    if (details.definition?.sourceLevelId) seen.add('a threshold judged again');
    if (details.isInitiator) seen.add('a new initiator');
  }
}

function manageFunds(world, stories, random, seen) {
  const [name, run] = nextFundsCommand(world, random);
  const { code } = refusalOr(run);
  if (code) seen.add(`${name} ${code}`);
  checkFunds(world.funds, stories);
}

/** What a file says of a claim, and who imports it. */
const inventFile = (people, random) => ({
  importer: random.pick([null, people.admin, people[random.pick(STAFF)]]),
  proposed: random.integer(1, 900),
  spent: random.integer(1, 900),
  programmeOnBudget: random.pick([null, null, 'P']),
  ...random.pick([
    {},
    {},
    { settled: true },
    { status: 'PENDING' },
    { status: 'PENDING', approvedBudget: 0 },
  ]),
});

/** Each group of requests shares its people, its budgets and its document numbers. */
function playGroup(size, random, seen) {
  const people = inventPeople(random);
  const world = {
    people,
    funds: inventFunds(people, random),
    holders: new Map(),
    runs: new Map(),
    recoveries: new Recoveries(),
  };
  world.earnings = inventEarnings(world.funds, random);
  const { ledger } = world.funds;
  const stories = Array.from({ length: size }, (_story, index) => {
    const dealer = people[random.pick(['dealer', 'rival'])];
    const common = { people, dealer, requestNumber: `REQ-${index}` };
    const programme = random.pick([null, inventRules(random)]);
    const template = random.pick(TEMPLATES);
    const story = new Story(
      random.next() < 0.2
        ? { file: { ...common, ...inventFile(people, random) } }
        : {
            ...template,
            draft: template.isClaim === false && random.next() < 0.5,
            ...common,
            template: { templateCode: 'T', version: 1 },
            details: { budgetCode: random.pick(['Q', 'A', 'B', `A-${dealer.dealerCode}`]) },
            programme,
            bypassedProgrammeCode: programme ? null : random.pick([null, null, 'P']),
          },
    );
    if (story.request.claim) world.runs.set(story, new Runs(story, dealer, world.recoveries));
    seen.add(story.trail[0].type);
    return story;
  });
  for (const story of stories) {
    for (let steps = 0, afterEnd = 0; steps < 150 && afterEnd < 35; steps++) {
      step(world, story, random, seen);
      if (random.next() < 0.08) stepOfEarnings(world, random, seen);
      if (random.next() < 0.06) manageFunds(world, stories, random, seen);
      if (!story.level && story.workflow.status !== 'DRAFT') afterEnd++;
    }
  }
  const violations = [
    ...stories.flatMap(({ trail, workflow }) =>
      auditRequest(
        trail,
        ledger.filter(({ requestId }) => requestId === workflow.requestId),
      ).map((violation) => ({
        ...violation,
        trail: trail.map(({ type, actor, onBehalfOf, level }) =>
          [type, actor?.userId, onBehalfOf?.userId, level?.levelName].join(' '),
        ),
      })),
    ),
    ...auditDocuments(new Map(stories.map(({ workflow, trail }) => [workflow.requestNumber, trail]))),
  ];
  // The audit passes over a trail that does not begin with its request's opening.
  for (const { trail } of stories) assert.ok(['levels', 'outcome'].some((key) => key in trail[0].details));
  for (const runs of world.runs.values()) runs.check();
  world.recoveries.check([...world.runs.values()].flatMap(({ vouchers }) => vouchers));
  for (const { story } of world.recoveries.all.values()) for (const { type } of story.trail) seen.add(type);
  assert.deepEqual(violations, []);
  checkFunds(world.funds, stories);
  for (const { carriedForward } of world.funds.budgets.values())
    if (carriedForward?.amountPaise > 0) seen.add('money carried forward');
  for (const { kind, requestId } of ledger) {
    seen.add(kind);
    // The audit checks a claim's charge only if it finds movements under the claim's id.
    if (kind === 'SPEND' && stories.some(({ workflow }) => workflow.requestId === requestId))
      seen.add('an audited charge');
  }
  return stories.reduce((total, { trail }) => total + trail.length, 0);
}

const GROUP_SIZE = 5;

/** Gives the number of trail entries that were audited, and the kinds of event and refusal that came up. */
export function simulate(histories, seed) {
  const random = seeded(seed);
  const seen = new Set();
  let entries = 0;
  // Most random commands are refused, and recording a stack for each would take a fifth of the time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 1;
  try {
    for (let played = 0; played < histories; played += GROUP_SIZE)
      entries += playGroup(GROUP_SIZE, random, seen);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
  return { entries, seen };
}
