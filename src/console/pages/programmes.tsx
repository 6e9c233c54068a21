import type { VNode } from 'preact';
import { withQuery } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import type { Budget, Programme, Template } from '../api/types.ts';
import { day, joined, today } from '../format.ts';
import { CommandForm } from '../forms/command-form.tsx';
import { Field, Rows } from '../forms/fields.tsx';
import { DayFields } from '../forms/filters.tsx';
import { PersonField } from '../forms/pickers.tsx';
import { useMe } from '../hooks/me.ts';
import { Opener } from '../parts/dialog.tsx';
import { Named, Page } from '../parts/layout.tsx';
import { List } from '../parts/states.tsx';
import { describeShare, describeTerms } from '../rules.ts';

function ProgrammeForm({ programme }: { programme?: Programme }): VNode {
  const budgets = useApi<Budget[]>('/budgets?limit=200').data?.data ?? [];
  const templates = useApi<Template[]>('/templates?limit=200').data?.data ?? [];
  const activity = { sharePercent: '100' };
  return (
    <CommandForm
      draft={`programme ${programme?.programmeCode ?? ''} ${programme?.version ?? ''}`}
      label="Save the programme"
      done="The programme is saved"
      initial={
        programme ?? { from: today(), templateCode: 'DEALER_CLAIM', teams: [{}], activities: [activity] }
      }
      method={programme ? 'PUT' : 'POST'}
      path={programme ? `/programmes/${encodeURIComponent(programme.programmeCode)}` : '/programmes'}
    >
      <div class="fields">
        {!programme && <Field name="programmeCode" label="Code" />}
        <Field name="name" label="Name" />
        <Field
          name="budgetCode"
          label="Budget code"
          suggestions={budgets.filter(({ dealerCode }) => !dealerCode).map(({ budgetCode }) => budgetCode)}
        />
        <DayFields />
        <Field name="categories" label="Categories" kind="list" hint="With commas between; empty for any" />
        <Field name="claimWithinDays" label="Days to report spending" kind="number" hint="Optional" />
        <Field
          name="templateCode"
          label="Template"
          options={templates
            .filter(({ templateType }) => templateType === 'DEALER_CLAIM')
            .map(({ templateCode, name }) => [templateCode, name])}
        />
      </div>
      <Rows list="activities" noun="Activity" blank={activity}>
        {(row) => (
          <>
            <Field name={`${row}.activityType`} label="Activity" />
            <Field name={`${row}.sharePercent`} label="Share (%)" kind="number" />
            <Field name={`${row}.cap`} label="At most (₹)" kind="amount" />
            <Field name={`${row}.needsReceipts`} label="Needs bills" kind="check" />
          </>
        )}
      </Rows>
      <Rows list="teams" noun="Team">
        {(row) => (
          <>
            <Field name={`${row}.region`} label="Region" hint="Empty for all others" />
            <PersonField name={`${row}.ownerEmail`} label="Owner" />
            <PersonField name={`${row}.departmentLeadEmail`} label="Department lead" />
          </>
        )}
      </Rows>
    </CommandForm>
  );
}

export function Programmes(): VNode {
  const { isManager } = useMe();
  return (
    <Page
      title="Programmes"
      note="What dealers may claim, and who reviews it"
      tools={
        isManager && (
          <Opener look="primary" label="New programme">
            <ProgrammeForm />
          </Opener>
        )
      }
    >
      <div class="card">
        <List<Programme>
          path="/programmes"
          empty="There is no programme yet."
          keyOf={({ programmeCode }) => programmeCode}
          columns={{
            Programme: ({ name, programmeCode, from, to }) => (
              <Named
                name={name}
                to={withQuery('/claims', { programmeCode })}
                note={joined(programmeCode, `${day(from)} to ${day(to)}`)}
              />
            ),
            Pays: (programme) => (
              <>
                {programme.activities.map((each) => (
                  <div key={each.activityType}>
                    {each.activityType}: {describeShare(each)}
                  </div>
                ))}
                <small>{describeTerms(programme)}</small>
              </>
            ),
            ...(isManager && {
              Actions: (programme: Programme) => (
                <Opener look="quiet" label="Edit" title={`Edit ${programme.name}`}>
                  <ProgrammeForm programme={programme} />
                </Opener>
              ),
            }),
          }}
        />
      </div>
    </Page>
  );
}
