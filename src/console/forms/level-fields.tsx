import type { VNode } from 'preact';
import type { BodyOf } from '../api/routes.ts';
import type { Template } from '../api/types.ts';
import { useMe } from '../hooks/me.ts';
import { Field, type Options } from './fields.tsx';
import { ANY } from './filters.tsx';
import { namesIn, type Namer } from './names.ts';
import { PersonField } from './pickers.tsx';

export type LevelPlan = BodyOf<'POST /templates'>['levels'][number];

export const STEP_ACTIONS: Record<Template['levels'][number]['stepAction'], string> = {
  NONE: 'Approves',
  DEALER_PROPOSAL: 'Proposes the costs',
  PROPOSAL_EVALUATION: 'Decides each line',
  EXPENSE_CAPTURE: 'Reports the spending',
};

/** An empty choice leaves the action out, which means that the level approves. */
const ACTION_OPTIONS: Options = Object.entries(STEP_ACTIONS).map(([action, label]) => [
  action === 'NONE' ? '' : action,
  label,
]);

/** The fields of one level, in a request or in a template. */
export function LevelFields({
  field,
  isInTemplate,
}: {
  field: Namer<LevelPlan>;
  isInTemplate?: boolean;
}): VNode {
  const { hasDealers } = useMe();
  return (
    <>
      <PersonField name={field('email')} label="Approver" />
      <Field
        name={field('stepPersona')}
        label="Or it belongs to the"
        options={[
          ['', 'Named approvers'],
          ...(hasDealers || isInTemplate ? ['DEALER'] : []),
          'INITIATOR',
          'DEPARTMENT_LEAD',
          'ADDITIONAL_APPROVER',
        ]}
      />
      <Field name={field('levelName')} label="Name of the level" hint="Optional" />
      <Field name={field('tatHours')} label="Hours allowed" kind="number" hint="18 if left empty" />
      <details class="wide">
        <summary>More about this level</summary>
        <div class="fields">
          <Field
            name={field('emails')}
            label="Further approvers"
            kind="list"
            hint="Addresses, with commas between"
          />
          <Field name={field('quorum')} label="How many must agree" kind="number" hint="A number, or ALL" />
          <Field name={field('stepAction')} label="What they do" options={ACTION_OPTIONS} />
          <Field
            name={field('requiredRole')}
            label="Role needed"
            options={[ANY, 'USER', 'FUND_MANAGER', 'FINANCE', 'MANAGEMENT', 'ADMIN']}
          />
          <Field name={namesIn(field('condition'))('totalOver')} label="Only above (₹)" kind="amount" />
          {isInTemplate && (
            <>
              <Field
                name={namesIn(field('condition'))('regions')}
                label="Only in these regions"
                kind="list"
                hint="For claims. With commas between"
              />
              <Field
                name={namesIn(field('condition'))('activityTypes')}
                label="Only for these activities"
                kind="list"
                hint="For claims. With commas between"
              />
            </>
          )}
          <Field name={field('initiatorManager')} label="The initiator's manager approves" kind="check" />
          <Field name={field('escalate')} label="Escalate when overdue" kind="check" />
        </div>
      </details>
    </>
  );
}

/** The form has the first approver apart from the others, and the API takes one or all. */
export const levelOf = ({ email, emails, condition, ...level }: LevelPlan): LevelPlan => ({
  ...level,
  ...(emails ? { emails: [...(email ? [email] : []), ...emails] } : { email }),
  ...(Object.values(condition ?? {}).some((value: unknown) => value !== undefined) && { condition }),
});

export function typedLevelOf(
  level: Omit<Template['levels'][number], 'initiatorManager'> & { initiatorManager?: boolean },
): LevelPlan {
  const {
    emails: [email, ...emails] = [],
    stepAction,
    levelName,
    stepPersona,
    quorum,
    tatHours,
    requiredRole,
    escalate,
    condition,
    initiatorManager,
  } = level;
  const plan = {
    email,
    emails,
    levelName,
    stepPersona,
    quorum,
    tatHours,
    requiredRole,
    escalate,
    condition,
    initiatorManager,
  };
  return stepAction === 'NONE' ? plan : { ...plan, stepAction };
}
