import type { VNode } from 'preact';
import type { Level, Workflow } from '../../api/types.ts';
import { rupees } from '../../format.ts';
import { Badge, Card, Due } from '../../parts/layout.tsx';

function Step({ level }: { level: Level }): VNode {
  const { levelName, approvers, quorum, decidedBy, status, hoursUsed, tatHours, startedAt, condition } =
    level;
  return (
    <li class={status.toLowerCase()} aria-current={status === 'PENDING' ? 'step' : undefined}>
      <strong>{levelName}</strong> <Badge of={status} />
      <div>{approvers.map(({ displayName }) => displayName).join(', ')}</div>
      {approvers.length > 1 && (
        <small>
          {decidedBy.length} of the {quorum} needed have decided
        </small>
      )}
      {condition && <small>Only above {rupees(condition.totalOver)}</small>}
      <small>{startedAt ? `${hoursUsed} of ${tatHours} hours used` : `${tatHours} hours allowed`}</small>
      {status === 'PENDING' && level.dueAt && (
        <small>
          Due <Due {...level} />
        </small>
      )}
    </li>
  );
}

export const Levels = ({ workflow: { approvalLevels, spectators } }: { workflow: Workflow }): VNode => (
  <Card title="Levels">
    {approvalLevels.length === 0 && <p class="muted">This claim was decided elsewhere and imported.</p>}
    <ol class="chain">
      {approvalLevels.map((level) => (
        <Step key={level.levelId} level={level} />
      ))}
    </ol>
    {spectators.length > 0 && (
      <small>Followed by {spectators.map(({ displayName }) => displayName).join(', ')}</small>
    )}
  </Card>
);
