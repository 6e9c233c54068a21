import { unique } from '../../domain/lists.ts';
import { asOfToday, idsNamedBy, type PresentPeople } from '../../domain/workflows/drafts.ts';
import type { Workflow } from '../../domain/workflows/workflow.ts';
import { findUsersBy, userByEmail } from '../../store/people/users.ts';
import type { AppContext } from '../context.ts';

/** The drafts must have one initiator. Those that a caller sees do, because nobody sees another person's. */
export async function presentPeopleOf({ db }: AppContext, drafts: Workflow[]): Promise<PresentPeople> {
  const users = await findUsersBy(db, 'userId', unique(drafts.flatMap(idsNamedBy)));
  const managerEmail = users.find(({ userId }) => userId === drafts[0]?.initiator.userId)?.managerEmail;
  return { users, manager: (managerEmail ? await userByEmail(db, managerEmail) : null) ?? undefined };
}

/** Gives these rows with each draft as it would be submitted today. */
export async function withPresentPeople<Row extends { workflow: Workflow }>(
  context: AppContext,
  rows: Row[],
): Promise<Row[]> {
  const drafts = rows.map(({ workflow }) => workflow).filter(({ status }) => status === 'DRAFT');
  if (drafts.length === 0) return rows;
  const people = await presentPeopleOf(context, drafts);
  return rows.map((row) =>
    drafts.includes(row.workflow) ? { ...row, workflow: asOfToday(row.workflow, people) } : row,
  );
}
