import type { VNode } from 'preact';
import { useApi } from '../../api/queries.ts';
import { route } from '../../api/routes.ts';
import type { Budget } from '../../api/types.ts';
import { Field } from '../../forms/fields.tsx';
import type { Name } from '../../forms/names.ts';
import { Loaded } from '../../parts/states.tsx';

export const SiblingField = ({
  name,
  budget: { budgetCode, parentCode },
}: {
  name: Name;
  budget: Budget;
}): VNode => (
  <Loaded from={useApi(route('GET /budgets', { parentCode, rootsOnly: parentCode === null, limit: 200 }))}>
    {({ data }) => (
      <Field
        name={name}
        label="To the budget"
        suggestions={data
          .filter((other) => !other.isClosed && other.budgetCode !== budgetCode)
          .map((other) => other.budgetCode)}
        hint="One with the same parent"
      />
    )}
  </Loaded>
);
