import type { VNode } from 'preact';
import { read } from '../api/client.ts';
import type { Template } from '../api/types.ts';
import { numberIn } from '../format.ts';
import { rowsOf, useForm, type FormState } from '../hooks/form.ts';
import { useLoading } from '../hooks/loading.ts';
import { go } from '../hooks/location.ts';
import { useMe } from '../hooks/me.ts';
import { Field, Form, Rows } from '../parts/form.tsx';
import { Page } from '../parts/layout.tsx';
import { DealerField, PersonField } from '../parts/people-fields.tsx';
import { NewProgrammeClaim } from './programme-claim.tsx';

export const PriorityField = (): VNode => (
  <Field
    name="priority"
    label="Priority"
    hint="Express counts nights and weekends too"
    options={[
      ['STANDARD', 'Standard'],
      ['EXPRESS', 'Express'],
    ]}
  />
);

function useTemplates(type: Template['templateType']): Template[] {
  const { isDealer } = useMe();
  const { value = [] } = useLoading('templates', async () =>
    isDealer ? [] : (await read<Template[]>('/templates?limit=200')).data,
  );
  return value.filter(({ templateType }) => templateType === type);
}

const optionsOf = (templates: Template[]): [string, string][] =>
  templates.map(({ templateCode, name }) => [templateCode, name]);

async function open(form: FormState, path: string, fields: object): Promise<void> {
  const heading = {
    title: form.get('title'),
    description: form.given('description'),
    priority: form.get('priority'),
    templateCode: form.given('templateCode') ?? undefined,
  };
  go(
    `/requests/${(await form.send<{ requestId: string }>({ path, body: { ...heading, ...fields } })).data.requestId}`,
  );
}

export const NewClaim = (): VNode => (useMe().isDealer ? <NewProgrammeClaim /> : <NewClaimForDealer />);

function NewClaimForDealer(): VNode {
  const form = useForm('new claim', { priority: 'STANDARD', templateCode: 'DEALER_CLAIM' });
  const templates = useTemplates('DEALER_CLAIM');
  const submit = (): Promise<void> =>
    open(form, '/dealer-claims', {
      activityType: form.get('activityType'),
      dealerCode: form.get('dealerCode'),
      departmentLeadEmail: form.given('departmentLeadEmail') ?? undefined,
      budgetCode: form.given('budgetCode'),
      programmeCode: form.given('programmeCode'),
      ...(form.given('programmeCode') && { templateCode: undefined }),
    });
  return (
    <Page title="New claim">
      <div class="card narrow">
        <Form form={form} label="Open the claim" submit={submit}>
          <Field name="title" label="Title" />
          <div class="fields">
            <Field name="activityType" label="Activity type" hint="Such as Ride Event" />
            <DealerField name="dealerCode" label="Dealer code" hint="Type a code, name or city" />
            <PersonField name="departmentLeadEmail" label="Department lead" />
            <Field name="budgetCode" label="Budget code" hint="Optional" />
            <Field
              name="programmeCode"
              label="Programme code"
              hint="Optional. It gives the budget and the lead"
            />
            <PriorityField />
            {templates.length > 1 && (
              <Field name="templateCode" label="Template" options={optionsOf(templates)} />
            )}
          </div>
          <Field name="description" label="Description" kind="long" hint="Optional" />
        </Form>
      </div>
    </Page>
  );
}

export function NewRequest(): VNode {
  const form = useForm('new request', { priority: 'STANDARD', approvalLevels: '1' });
  const templates = useTemplates('CUSTOM');
  const template = templates.find(({ templateCode }) => templateCode === form.get('templateCode'));
  const needs = (persona: string): boolean =>
    template?.levels.some(
      (level) => level.stepPersona === persona && !level.emails && !level.initiatorManager,
    ) ?? false;
  const levels = rowsOf(form, 'approvalLevels').map((row) => ({
    email: form.get(`${row}.email`),
    levelName: form.given(`${row}.levelName`) ?? undefined,
    tatHours: numberIn(form.get(`${row}.tatHours`)),
  }));
  const submit = (): Promise<void> =>
    open(form, '/workflows', {
      draft: form.get('draft') !== '',
      approvalLevels: template ? undefined : levels,
      dealerCode: needs('DEALER') ? form.get('dealerCode') : undefined,
      departmentLeadEmail: needs('DEPARTMENT_LEAD') ? form.get('departmentLeadEmail') : undefined,
    });
  return (
    <Page title="New request">
      <div class="card narrow">
        <Form form={form} label="Open the request" submit={submit}>
          <Field name="title" label="Title" />
          <Field name="description" label="Description" kind="long" hint="Optional" />
          <div class="fields">
            <PriorityField />
            {templates.length > 0 && (
              <Field
                name="templateCode"
                label="Template"
                options={[['', 'None: I name the approvers'], ...optionsOf(templates)]}
              />
            )}
            {needs('DEALER') && <DealerField name="dealerCode" label="Dealer code" />}
            {needs('DEPARTMENT_LEAD') && <PersonField name="departmentLeadEmail" label="Department lead" />}
          </div>
          {!template && (
            <Rows list="approvalLevels" noun="Level">
              {(row) => (
                <>
                  <PersonField name={`${row}.email`} label="Approver" />
                  <Field name={`${row}.levelName`} label="Name of the level" hint="Optional" />
                  <Field
                    name={`${row}.tatHours`}
                    label="Hours allowed"
                    kind="amount"
                    hint="18 if left empty"
                  />
                </>
              )}
            </Rows>
          )}
          <Field name="draft" label="Keep it as a draft for now" kind="check" />
        </Form>
      </div>
    </Page>
  );
}
