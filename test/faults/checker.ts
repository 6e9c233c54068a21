// Compares the database with what the clients were told. It uses none of the product's code.
import { expect } from 'chai';

const total = (rows, valueOf) => rows.reduce((sum, row) => sum + valueOf(row), 0);

async function byRequest(db, name, sort = {}) {
  const groups = new Map();
  for await (const document of db.collection(name).find({}, { sort }))
    groups.set(document.requestId, [...(groups.get(document.requestId) ?? []), document]);
  return groups;
}

export async function checkFunds(db, stories, amounts, marks) {
  const budgets = await db.collection('budgets').find().toArray();
  expect(budgets.map(({ _id }) => _id)).to.have.members(Object.keys(amounts));
  for (const budget of budgets) {
    const own = stories.filter(({ budgetCode }) => budgetCode === budget._id);
    expect(budget, budget._id).to.include({
      amountPaise: amounts[budget._id] * 100,
      allocatedPaise: total(budgets, ({ _id, parentCode }) =>
        parentCode === budget._id ? amounts[_id] * 100 : 0,
      ),
      reservedPaise: total(own, ({ status, approved, funded }) =>
        status === 'PENDING' ? funded(approved) : 0,
      ),
      spentPaise: total(own, ({ utilized, funded }) => funded(utilized)),
    });
  }
  const entries = await db
    .collection('budget_movements')
    .find({ reason: /^funds/, kind: { $in: ['TRANSFER_IN', 'INCREASE', 'CLOSE'] } })
    .toArray();
  expect(entries.map(({ reason }) => reason).sort(), 'each budget command once').to.deep.equal(
    marks.toSorted(),
  );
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
    funded,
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
      funded(proposed),
      funded(utilized),
      status === 'PENDING' ? 0 : funded(proposed) - funded(utilized),
    ]);
    expect(
      notifications
        .get(requestId)
        .map(({ userId }) => emails.get(userId))
        .sort(),
      `${title}: notifications`,
    ).to.deep.equal(notified.toSorted());
  }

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
