import type { VNode } from 'preact';
import { useAll, useApi } from '../api/queries.ts';
import type { Programme, Template } from '../api/types.ts';
import { CommandForm } from '../forms/command-form.tsx';
import { Field, PriorityField, Rows, useTyped, type Options } from '../forms/fields.tsx';
import { LevelFields, levelsOf } from '../forms/level-fields.tsx';
import { DealerField, PersonField } from '../forms/pickers.tsx';
import { useMe } from '../hooks/me.ts';
import { Page } from '../parts/layout.tsx';
import { ActivityField, openMade } from './opening.tsx';

function useTemplates(type: Template['templateType']): Template[] {
  const templates = useApi<Template[]>(useMe().isDealer ? null : '/templates?limit=200').data?.data ?? [];
  return templates.filter(({ templateType }) => templateType === type);
}

const templateOptions = (templates: Template[]): Options =>
  templates.map(({ templateCode, name }) => [templateCode, name]);

function ClaimFields(): VNode {
  const programmes = useAll<Programme>('/programmes').data ?? [];
  const templates = useTemplates('DEALER_CLAIM');
  const code = useTyped('programmeCode');
  const programme = programmes.find(({ programmeCode }) => programmeCode === code);
  return (
    <>
      <Field name="title" label="Title" />
      <div class="fields">
        <DealerField name="dealerCode" label="Dealer" hint="Type a code, name or city" />
        {programmes.length > 0 && (
          <Field
            name="programmeCode"
            label="Programme"
            options={[
              ['', 'None'],
              ...programmes.map(({ programmeCode, name }): [string, string] => [programmeCode, name]),
            ]}
          />
        )}
        {programme ? (
          <ActivityField programme={programme} />
        ) : (
          <>
            <Field name="activityType" label="Activity" hint="Such as Ride Event" />
            <PersonField name="departmentLeadEmail" label="Department lead" />
            <Field name="budgetCode" label="Budget code" hint="Optional" />
            {templates.length > 1 && (
              <Field name="templateCode" label="Template" options={templateOptions(templates)} />
            )}
          </>
        )}
        <Field name="activityDate" label="Date of the activity" kind="date" hint="Optional" />
        <PriorityField />
      </div>
      <Field name="description" label="Description" kind="long" hint="Optional" />
    </>
  );
}

export const ClaimForDealer = (): VNode => (
  <CommandForm
    draft="new claim"
    initial={{ priority: 'STANDARD', templateCode: 'DEALER_CLAIM' }}
    path="/dealer-claims"
    label="Open the claim"
    done="The claim is open"
    onDone={openMade}
  >
    <ClaimFields />
  </CommandForm>
);

function RequestFields(): VNode {
  const templates = useTemplates('CUSTOM');
  const code = useTyped('templateCode');
  const template = templates.find(({ templateCode }) => templateCode === code);
  const needs = (persona: string): boolean =>
    template?.levels.some(
      (level) => level.stepPersona === persona && !level.emails && !level.initiatorManager,
    ) ?? false;
  return (
    <>
      <Field name="title" label="Title" />
      <Field name="description" label="Description" kind="long" hint="Optional" />
      <div class="fields">
        <PriorityField />
        {templates.length > 0 && (
          <Field
            name="templateCode"
            label="Template"
            options={[['', 'None: I name the approvers'], ...templateOptions(templates)]}
          />
        )}
        {needs('DEALER') && <DealerField name="dealerCode" label="Dealer" />}
        {needs('DEPARTMENT_LEAD') && <PersonField name="departmentLeadEmail" label="Department lead" />}
      </div>
      {!template && (
        <Rows list="approvalLevels" noun="Level">
          {(row) => <LevelFields row={row} />}
        </Rows>
      )}
      <Field name="draft" label="Keep it as a draft for now" kind="check" />
    </>
  );
}

export const NewRequest = (): VNode => (
  <Page title="New request">
    <div class="card narrow">
      <CommandForm
        draft="new request"
        initial={{ priority: 'STANDARD', approvalLevels: [{}] }}
        path="/workflows"
        label="Open the request"
        done="The request is open"
        onDone={openMade}
        bodyOf={(body) => ({ ...body, approvalLevels: body.approvalLevels && levelsOf(body.approvalLevels) })}
      >
        <RequestFields />
      </CommandForm>
    </div>
  </Page>
);
