import { DEALERS, emailOf } from './service.ts';

export const linesOf = (amounts) =>
  amounts.map((line, index) => ({
    description: `Item ${index + 1}`,
    category: 'Venue',
    ...(typeof line === 'number' ? { amount: line } : line),
  }));

/** A handle on a request. Unless told who acts, a step is taken by the first approver of the current level. */
function handleOn(t, opened, initiator, base) {
  const { requestId, requestNumber } = opened;
  const path = `/workflows/${requestId}`;
  const workflow = (reader = initiator) => reader.get(path);
  const level = async (number) => {
    const { approvalLevels, currentLevel } = await workflow();
    return approvalLevels[(number ?? currentLevel) - 1];
  };
  const levelPath = async (number) => `${path}/levels/${(await level(number)).levelId}`;
  const holder = async () => t.signIn((await level()).approvers[0].email);
  const decide = async (verb, by, body) => {
    const { levelId, approvers } = await level();
    return (by ?? (await t.signIn(approvers[0].email))).post(`${path}/levels/${levelId}/${verb}`, body);
  };
  const request = {
    opened,
    requestId,
    requestNumber,
    path,
    workflow,
    level,
    levelPath,
    claimPath: `/dealer-claims/${requestId}`,
    claim: (reader = initiator) => reader.get(request.claimPath),
    figures: async () => (await request.claim()).budgetTracking,
    waitsAt: async () => (await level())?.levelName,
    trail: (reader = initiator) => reader.all(`${path}/activities`),
    propose: async (...amounts) =>
      (await holder()).post(`${base}/${requestId}/proposal`, { costBreakup: linesOf(amounts) }),
    report: async (...amounts) =>
      (await holder()).post(`${base}/${requestId}/completion`, { expenses: linesOf(amounts) }),
    approve: (by, body = {}) => decide('approve', by, body),
    reject: (by, body = {}) => decide('reject', by, { reason: 'Too dear', ...body }),
    addApprover: (name, number, by = initiator) =>
      by.post(`${path}/approvers/at-level`, {
        email: emailOf(name),
        level: number,
        levelName: 'Extra Check',
      }),
  };
  return request;
}

export async function openClaim(t, fields = {}, initiator = t.asha) {
  const opening = {
    title: 'Monsoon ride',
    activityType: 'Ride Event',
    dealerCode: DEALERS.dealer.dealerCode,
    departmentLeadEmail: t.lead.email,
    ...fields,
  };
  return handleOn(t, await initiator.post('/dealer-claims', opening), initiator, '/dealer-claims');
}

export const handleOfClaim = async (t, requestNumber) =>
  handleOn(t, await t.asha.get(`/dealer-claims/${requestNumber}`), t.asha, '/dealer-claims');

/** A programme that pays half of a ride, up to 40,000. */
export const programmeOn = (budgetCode, fields = {}) => ({
  programmeCode: `ON-${budgetCode}`,
  name: 'Rides',
  budgetCode,
  from: '2020-01-01',
  to: '2099-12-31',
  teams: [{ ownerEmail: emailOf('asha'), departmentLeadEmail: emailOf('lead') }],
  activities: [{ activityType: 'Ride Event', sharePercent: 50, cap: 40_000 }],
  ...fields,
});

export async function openOwnClaim(t, programmeCode, fields = {}, dealer = t.dealer) {
  const opening = { title: 'Monsoon ride', activityType: 'Ride Event', programmeCode, ...fields };
  return handleOn(t, await dealer.post('/dealer-claims', opening), dealer, '/dealer-claims');
}

/** A claim that waits at that level. Level 6 is an approved claim. */
export async function claimAt(t, level, { proposed = 50_000, spent = proposed, ...fields } = {}) {
  const claim = await openClaim(t, fields);
  // Each answer says where the claim now stands, which saves reading it before each step.
  let workflow = claim.opened.workflow;
  for (let step = 1; step < level; step++) {
    const { levelId, approvers } = workflow.approvalLevels[workflow.currentLevel - 1];
    const [path, body] = {
      1: [`${claim.claimPath}/proposal`, { costBreakup: linesOf([proposed].flat()) }],
      4: [`${claim.claimPath}/completion`, { expenses: linesOf([spent].flat()) }],
    }[step] ?? [`${claim.path}/levels/${levelId}/approve`, {}];
    const answer = await (await t.signIn(approvers[0].email)).post(path, body);
    workflow = answer.workflow ?? answer;
  }
  return claim;
}

/** A level given as a name is that person's. */
export async function openRequest(t, levels, fields = {}, initiator = t.asha) {
  const approvalLevels = levels?.map((level) =>
    typeof level === 'string' ? { email: emailOf(level) } : level,
  );
  return handleOn(
    t,
    await initiator.post('/workflows', { title: 'New laptop', approvalLevels, ...fields }),
    initiator,
    '/workflows',
  );
}

export const inboxOf = async (person) =>
  (await person.all('/workflows?view=pending')).map(({ requestId }) => requestId);

export const pdfOf = (text) => Buffer.from(`%PDF-1.4\n% ${text}\n%%EOF\n`);

export function formWith(bytes, fileName = 'receipt.pdf', field = 'file') {
  const form = new FormData();
  form.set(field, new Blob([bytes]), fileName);
  return form;
}

export const finishedClaim = (requestNumber, fields = {}) => ({
  requestNumber,
  title: 'Monsoon ride',
  activityType: 'Ride Event',
  dealerCode: DEALERS.dealer.dealerCode,
  initiatorEmail: emailOf('asha'),
  status: 'APPROVED',
  createdAt: '2025-07-01T04:30:00Z',
  proposal: { costBreakup: linesOf([62_000]) },
  completion: { expenses: linesOf([58_250.5]) },
  ...fields,
});

/** Imports an approved claim of 500, and has its dealer invoice it under the claim's own number. */
export async function invoicedClaim(t, requestNumber, invoiceDate, name = 'dealer', by = t[name]) {
  const completion = { expenses: linesOf([500]) };
  await t.import([
    finishedClaim(requestNumber, { dealerCode: DEALERS[name].dealerCode, completion, settled: false }),
  ]);
  await by.post(`/dealer-claims/${requestNumber}/invoice`, {
    invoiceNumber: `I-${requestNumber}`,
    invoiceDate,
    gstRate: 0,
  });
  return requestNumber;
}
