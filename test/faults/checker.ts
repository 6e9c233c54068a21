// Compares the database with what the clients were told. It uses none of the product's code.
import { expect } from 'chai';
import { BUDGET_CODE } from './load.ts';

const total = (rows, valueOf) => rows.reduce((sum, row) => sum + valueOf(row), 0);

async function byRequest(db, name, sort = {}) {
  const groups = new Map();
  for await (const document of db.collection(name).find({}, { sort }))
    groups.set(document.requestId, [...(groups.get(document.requestId) ?? []), document]);
  return groups;
}

export async function check(db, stories, kpiRows) {
  const [workflows, claims, movements, notifications] = await Promise.all(
    ['workflow_requests', 'dealer_claims', 'budget_movements', 'notifications'].map((name) =>
      byRequest(db, name),
    ),
  );
  const trails = await byRequest(db, 'activities', { requestId: 1, sequence: 1 });
  const emails = new Map(
    (await db.collection('users').find().toArray()).map(({ _id, email }) => [_id, email]),
  );
  for (const stored of [workflows, claims, trails]) expect(stored.size, 'requests').to.equal(stories.length);

  for (const {
    requestId,
    title,
    marks,
    notified,
    revisions,
    status,
    proposed,
    approved,
    utilized,
  } of stories) {
    const [workflow] = workflows.get(requestId);
    const [claim] = claims.get(requestId);
    const trail = trails.get(requestId);
    expect(
      trail.flatMap(({ remarks }) => remarks ?? []),
      `${title}: each command once, in order`,
    ).to.deep.equal(marks);
    expect(
      [workflow.title, workflow.status, claim.status, workflow.version, claim.revisions?.length ?? 0],
      title,
    ).to.deep.equal([title, status, status, trail.length, revisions]);
    expect(claim.budgetTracking, title).to.include({
      proposedBudget: proposed,
      approvedBudget: approved,
      utilizedBudget: utilized,
    });
    const moved = (kind) =>
      total(movements.get(requestId) ?? [], (movement) =>
        movement.kind === kind ? movement.amountPaise : 0,
      );
    expect([moved('RESERVE'), moved('SPEND'), moved('RELEASE')], `${title}: ledger`).to.deep.equal([
      proposed,
      utilized,
      status === 'PENDING' ? 0 : proposed - utilized,
    ]);
    expect(
      notifications
        .get(requestId)
        .map(({ userId }) => emails.get(userId))
        .sort(),
      `${title}: notifications`,
    ).to.deep.equal(notified.toSorted());
  }

  expect(await db.collection('budgets').findOne({ _id: BUDGET_CODE })).to.include({
    reservedPaise: total(stories, ({ status, approved }) => (status === 'PENDING' ? approved : 0)),
    spentPaise: total(stories, ({ utilized }) => utilized),
  });
  const recount = [...new Set(stories.map(({ region }) => region))].map((key) => {
    const group = stories.filter(({ region }) => region === key);
    return [
      key,
      group.length,
      ...['proposed', 'approved', 'utilized'].map((figure) => total(group, (story) => story[figure]) / 100),
    ];
  });
  expect(
    kpiRows.map((row) => [row.key, row.claims, row.proposedBudget, row.approvedBudget, row.utilizedBudget]),
    'KPIs',
  ).to.have.deep.members(recount);
  return { notifications: total([...notifications.values()], ({ length }) => length) };
}
