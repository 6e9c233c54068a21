import { setTimeout as sleep } from 'node:timers/promises';
import { allocationOf, CLAIMS, PROGRAMME_CODE, STAFF } from './funds.ts';

/** Sends to either API, and again under the same key until one answers. An unexpected refusal fails the run. */
export function persistentClient({ apis }, tokens, counts) {
  let turn = 0;
  return async (email, path, body, key, { method = body ? 'POST' : 'GET', refusedWith } = {}) => {
    const headers = {
      authorization: `Bearer ${tokens.get(email)}`,
      ...(body && { 'content-type': 'application/json', 'idempotency-key': key }),
    };
    for (const giveUpAt = Date.now() + 180_000; Date.now() < giveUpAt; counts.retries++) {
      const answer = await fetch(`${apis[turn++ % 2].url}/api/v1${path}`, {
        method,
        headers,
        body: body && JSON.stringify(body),
      })
        .then(async (response) => ({ response, json: await response.json() }))
        .catch(() => null);
      if (answer?.response.headers.has('idempotent-replayed')) counts.replays++;
      if (refusedWith ? answer?.response.status === refusedWith : answer?.response.ok) return answer.json;
      if (answer && answer.response.status !== 503)
        throw new Error(`${path} (${key}) answered ${JSON.stringify(answer.json)}`);
      await sleep(100);
    }
    throw new Error(`${path} got no answer`);
  };
}

/** Turns a user off and on again, and checks after each change that the very next call goes by it. */
export async function switchUserUntil(isOver, send, admin, { userId, email }, pauseMs) {
  let switches = 0;
  for (let isActive = false; !isOver() || isActive; isActive = !isActive, switches++) {
    await send(admin, `/users/${userId}`, { isActive }, 'unused', { method: 'PATCH' });
    await send(email, '/me', undefined, `after switch ${switches}`, {
      refusedWith: isActive ? undefined : 401,
    });
    // Each change is an entry in the audit log. Without a pause they would outnumber the commands on claims.
    await sleep(pauseMs);
  }
  return switches;
}

/**
 * Takes one claim through a random story. Each command carries a mark of its own in its remarks.
 * Gives what must be true of the claim afterwards, worked out from the commands alone.
 */
export async function tellStory(send, random, title, dealer, onAcknowledged) {
  const { initiator, lead } = STAFF;
  const isOwn = random.next() < 0.5;
  const choices = isOwn
    ? { programmeCode: PROGRAMME_CODE }
    : { dealerCode: dealer.dealerCode, departmentLeadEmail: lead, budgetCode: CLAIMS };
  const opening = { title, activityType: 'Ride Event', ...choices };
  const { requestId, workflow } = (
    await send(isOwn ? dealer.email : initiator, '/dealer-claims', opening, title)
  ).data;
  onAcknowledged();
  const story = {
    budgetCode: isOwn ? allocationOf(dealer) : CLAIMS,
    funded: (paise) => (isOwn ? Math.ceil(paise / 2) : paise),
    requestId,
    title,
    region: dealer.region,
    marks: [],
    notified: [isOwn ? initiator : dealer.email],
    revisions: 0,
    status: 'APPROVED',
    proposed: 0,
    approved: 0,
    utilized: 0,
  };

  async function act(email, path, bodyWith, ...notified) {
    const mark = `${title}/${story.marks.length}`;
    await send(email, `/workflows/${requestId}/${path}`, bodyWith(mark), mark);
    story.marks.push(mark);
    story.notified.push(...notified);
    onAcknowledged();
  }
  const level = (number) => `levels/${workflow.approvalLevels[number - 1].levelId}`;
  const approve = (email, number, next) =>
    act(email, `${level(number)}/approve`, (comments) => ({ comments }), next);
  const lines = (paise) => [{ description: 'Ground', category: 'Venue', amount: paise / 100 }];

  for (let isReturned = true; isReturned;) {
    story.proposed = random.integer(100_000, 9_000_000);
    await act(
      dealer.email,
      'proposal',
      (comments) => ({ costBreakup: lines(story.proposed), comments }),
      initiator,
    );
    await approve(initiator, 2, lead);
    isReturned = random.next() < 0.25;
    if (isReturned) story.revisions++;
    await (isReturned
      ? act(lead, `${level(3)}/reject`, (reason) => ({ reason }), dealer.email, initiator)
      : approve(lead, 3, dealer.email));
  }
  const fate = random.next();
  if (fate < 0.1) return { ...story, status: 'PENDING', approved: story.proposed };
  if (fate < 0.2)
    return act(initiator, 'cancel', (reason) => ({ reason }), dealer.email).then(() => ({
      ...story,
      status: 'CANCELLED',
    }));
  const utilized = random.integer(1, story.proposed);
  await act(dealer.email, 'completion', (comments) => ({ expenses: lines(utilized), comments }), initiator);
  await approve(initiator, 5, dealer.email);
  return { ...story, approved: story.proposed, utilized };
}
