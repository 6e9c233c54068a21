import type { VNode } from 'preact';
import { together, useAll, useApi } from '../api/queries.ts';
import { route, type BodyOf } from '../api/routes.ts';
import type { Programme } from '../api/types.ts';
import { day, joined, today } from '../format.ts';
import { CommandButton } from '../forms/command-form.tsx';
import { Field, Rows } from '../forms/fields.tsx';
import { DayFields } from '../forms/filters.tsx';
import type { Namer } from '../forms/names.ts';
import { KnownField, PersonField } from '../forms/pickers.tsx';
import { useMe } from '../hooks/me.ts';
import { claimsPage, earningsPage } from '../links.ts';
import { Opener } from '../parts/dialog.tsx';
import { Named, Page } from '../parts/layout.tsx';
import { List, Loaded } from '../parts/states.tsx';
import { describeShare, describeTerms, describeTiers } from '../programme-rules.ts';
import { RevisionForm, TierFields, withoutEmptyTiers } from './earnings/tiers.tsx';

const ProgrammeFields = ({
  field,
}: {
  field: Namer<Omit<BodyOf<'POST /programmes'>, 'programmeCode'>>;
}): VNode => (
  <Loaded from={together(useApi(route('GET /budgets', { limit: 200 })), useAll(route('GET /templates')))}>
    {([budgets, templates]) => (
      <>
        <div class="fields">
          <Field name={field('name')} label="Name" />
          <Field
            name={field('budgetCode')}
            label="Budget code"
            suggestions={budgets.data
              .filter(({ dealerCode }) => !dealerCode)
              .map(({ budgetCode }) => budgetCode)}
          />
          <DayFields field={field} />
          <Field
            name={field('categories')}
            label="Categories"
            kind="list"
            hint="With commas between; empty for any"
          />
          <Field
            name={field('claimWithinDays')}
            label="Days to report spending"
            kind="number"
            hint="Optional"
          />
          <Field
            name={field('templateCode')}
            label="Template"
            options={templates
              .filter(({ templateType }) => templateType === 'DEALER_CLAIM')
              .map(({ templateCode, name }) => [templateCode, name])}
          />
          <Field
            name={field('allocationRequired')}
            label="Only dealers with an allocation"
            kind="check"
            hint="Otherwise the others draw on the budget itself"
          />
        </div>
        <Rows list={field('activities')} noun="Activity">
          {(row) => (
            <>
              <Field name={row('activityType')} label="Activity" />
              <Field name={row('sharePercent')} label="Share (%)" kind="number" />
              <Field
                name={row('fixedAmount')}
                label="Or a fixed amount (₹)"
                kind="amount"
                hint="Leave the share empty"
              />
              <Field name={row('cap')} label="At most (₹)" kind="amount" />
              <Field name={row('needsReceipts')} label="Needs bills" kind="check" />
            </>
          )}
        </Rows>
        <TierFields name={field('accrual')} />
        <Rows list={field('teams')} noun="Team">
          {(row) => (
            <>
              <KnownField name={row('region')} label="Region" hint="Empty for all others" among="regions" />
              <PersonField name={row('ownerEmail')} label="Owner" />
              <PersonField name={row('departmentLeadEmail')} label="Department lead" />
            </>
          )}
        </Rows>
      </>
    )}
  </Loaded>
);

const NewProgramme = (): VNode => (
  <CommandButton
    label="Save the programme"
    done="The programme is saved"
    bodyOf={(typed: BodyOf<'POST /programmes'>) => withoutEmptyTiers(typed)}
    opener="New programme"
    look="primary"
    draft="new programme"
    to={route('POST /programmes')}
    etag={null}
    initial={{ from: today(), templateCode: 'DEALER_CLAIM', teams: [{}], activities: [{}] }}
  >
    {(field) => (
      <>
        <Field name={field('programmeCode')} label="Code" />
        <ProgrammeFields field={field} />
      </>
    )}
  </CommandButton>
);

const EditProgramme = ({ programme }: { programme: Programme }): VNode => (
  <Opener label="Edit" title={`Edit ${programme.name}`} look="quiet">
    <RevisionForm programme={programme}>{(field) => <ProgrammeFields field={field} />}</RevisionForm>
  </Opener>
);

export function Programmes(): VNode {
  const { can } = useMe();
  const mayEdit = can('programmes.write');
  return (
    <Page
      title="Programmes"
      note="What dealers may claim, and who reviews it"
      tools={mayEdit && <NewProgramme />}
    >
      <div class="card">
        <List
          of={route('GET /programmes')}
          empty="There is no programme yet."
          keyOf={({ programmeCode }) => programmeCode}
          columns={{
            Programme: ({ name, programmeCode, from, to }) => (
              <Named
                name={name}
                to={claimsPage({ programmeCode: [programmeCode] })}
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
                {programme.allocationRequired && <small>Only for dealers with an allocation.</small>}
                {programme.accrual && (
                  <div>
                    {describeTiers(programme.accrual)}{' '}
                    {can('budgets.read', 'business.read') && (
                      <a href={`#${earningsPage(programme.programmeCode)}`}>
                        See the earnings<span class="unseen"> in {programme.name}</span>
                      </a>
                    )}
                  </div>
                )}
              </>
            ),
            ...(mayEdit && {
              Actions: (programme: Programme) =>
                !programme.isShared && <EditProgramme programme={programme} />,
            }),
          }}
        />
      </div>
    </Page>
  );
}
