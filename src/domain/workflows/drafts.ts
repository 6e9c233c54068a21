// A draft may lie for months. Until it is submitted, it names people as they are today.
import { personOf, type Person, type User } from '../people/user.ts';
import { invalid, refuse, refuseIf } from '../refusal.ts';
import { levelRef, newEvent, type CommandContext, type WorkflowResult } from './event.ts';
import { submitDraft } from './lifecycle.ts';
import { replacementDetails, whyCannotHoldLevel } from './participants.ts';
import { whyCannotEditDraft } from './rights.ts';
import { idsOf, type Workflow } from './workflow.ts';

export interface PresentPeople {
  /** All whom the draft names. */
  users: User[];
  /** The initiator's manager, active or not. */
  manager: User | undefined;
}

export const idsNamedBy = ({ initiator, spectators, approvalLevels }: Workflow): string[] =>
  idsOf([initiator, ...spectators, ...approvalLevels.flatMap(({ approvers }) => approvers)]);

export function asOfToday(draft: Workflow, { users, manager }: PresentPeople): Workflow {
  const today = (person: Person): Person =>
    personOf(users.find(({ userId }) => userId === person.userId) ?? person);
  return {
    ...draft,
    spectators: draft.spectators.map(today),
    approvalLevels: draft.approvalLevels.map((level) => ({
      ...level,
      approvers: level.followsManager && manager ? [personOf(manager)] : level.approvers.map(today),
    })),
  };
}

/** Submits a draft to the people of today. The trail records each level that has gone to a new manager. */
export function submitAsOfToday(
  draft: Workflow,
  people: PresentPeople,
  context: CommandContext,
): WorkflowResult {
  refuseIf(whyCannotEditDraft(draft, context.actor));
  const { users, manager } = people;
  const moves = draft.approvalLevels.flatMap((level) => {
    const [earlier] = level.approvers;
    if (!level.followsManager || !earlier || earlier.userId === manager?.userId) return [];
    if (!manager)
      refuse(
        invalid(
          'approvalLevels',
          `"${level.levelName}" is for your manager, and none is on record. Edit the draft to name someone`,
          'MISSING_APPROVER',
        ),
      );
    refuseIf(whyCannotHoldLevel(draft, level, manager, 'approvalLevels'));
    return newEvent('LEVEL_REASSIGNED', null, {
      level: levelRef(draft, level),
      remarks: "The initiator's manager changed while this was a draft.",
      details: replacementDetails(earlier, manager),
    });
  });
  const activeIds = idsOf([...users, ...(manager ? [manager] : [])].filter(({ isActive }) => isActive));
  const { workflow, events } = submitDraft(asOfToday(draft, people), activeIds, context);
  return { workflow, events: [...moves, ...events] };
}
