import type { VNode } from 'preact';
import type { Template } from '../api/types.ts';
import { Field, type Options } from './fields.tsx';
import { ANY } from './filters.tsx';
import type { Values } from './form.tsx';
import { PersonField } from './pickers.tsx';

const STEP_ACTIONS: Options = [
  ['', 'Approves'],
  ['DEALER_PROPOSAL', 'Proposes the costs'],
  ['PROPOSAL_EVALUATION', 'Decides each line'],
  ['EXPENSE_CAPTURE', 'Reports the spending'],
];

/** The fields of one level, in a request or in a template. */
export const LevelFields = ({ row }: { row: string }): VNode => (
  <>
    <PersonField name={`${row}.email`} label="Approver" />
    <Field
      name={`${row}.stepPersona`}
      label="Or it belongs to the"
      options={[['', 'Named approvers'], 'DEALER', 'INITIATOR', 'DEPARTMENT_LEAD', 'ADDITIONAL_APPROVER']}
    />
    <Field name={`${row}.levelName`} label="Name of the level" hint="Optional" />
    <Field name={`${row}.tatHours`} label="Hours allowed" kind="number" hint="18 if left empty" />
    <details class="wide">
      <summary>More about this level</summary>
      <div class="fields">
        <Field
          name={`${row}.emails`}
          label="Further approvers"
          kind="list"
          hint="Addresses, with commas between"
        />
        <Field name={`${row}.quorum`} label="How many must agree" kind="number" hint="A number, or ALL" />

        <Field name={`${row}.stepAction`} label="What they do" options={STEP_ACTIONS} />
        <Field
          name={`${row}.requiredRole`}
          label="Role needed"
          options={[ANY, 'USER', 'MANAGEMENT', 'ADMIN']}
        />
        <Field name={`${row}.totalOver`} label="Only above (₹)" kind="amount" />
        <Field name={`${row}.initiatorManager`} label="The initiator's manager approves" kind="check" />
        <Field name={`${row}.escalate`} label="Escalate when overdue" kind="check" />
      </div>
    </details>
  </>
);

type TypedLevel = Values & { email?: string; emails?: string[]; totalOver?: number };

/** Turns what those fields give into the API's levels. */
export const levelsOf = (typed: unknown): object[] =>
  ((typed ?? []) as TypedLevel[]).map(({ email, emails, totalOver, initiatorManager, ...level }) => ({
    ...level,
    ...(emails ? { emails: [...(email ? [email] : []), ...emails] } : { email }),
    ...(initiatorManager === true && { initiatorManager }),
    ...(totalOver !== undefined && { condition: { totalOver } }),
  }));

export const typedLevelOf = ({
  emails: [email, ...emails] = [],
  condition,
  stepAction,
  ...level
}: Template['levels'][number]): Values => ({
  ...level,
  email,
  emails,
  totalOver: condition?.totalOver,
  stepAction: stepAction === 'NONE' ? '' : stepAction,
});
