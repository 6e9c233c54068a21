import type { VNode } from 'preact';
import { together, useAll } from '../api/queries.ts';
import { route, type BodyOf } from '../api/routes.ts';
import type { Programme, Template } from '../api/types.ts';
import { addUpload, dropUploadsFor, NOT_OPENED, sendToOpened } from '../api/uploads.ts';
import { CommandForm } from '../forms/command-form.tsx';
import { Field, PriorityField, useIsChecked, useTyped, type Options } from '../forms/fields.tsx';
import { Submit } from '../forms/form.tsx';
import { levelOf } from '../forms/level-fields.tsx';
import { namesIn } from '../forms/names.ts';
import { OwnFields } from '../forms/own-fields.tsx';
import { DealerField, PersonField } from '../forms/pickers.tsx';
import { useMe } from '../hooks/me.ts';
import { FileButton } from '../parts/buttons.tsx';
import { Page } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { UnsentFiles } from '../parts/unsent-files.tsx';
import { ActivityDateField, ActivityField, claimField, openMade } from './opening.tsx';
import { OwnLevels, PeopleOfLevels } from './own-levels.tsx';

const optionsFor = (type: Template['templateType'], templates: Template[]): Options =>
  templates
    .filter(({ templateType }) => templateType === type)
    .map(({ templateCode, name }) => [templateCode, name]);

function ClaimFields({ programmes, templates }: { programmes: Programme[]; templates: Template[] }): VNode {
  const field = claimField;
  const code = useTyped(field('programmeCode'));
  const programme = programmes.find(({ programmeCode }) => programmeCode === code);
  const options = optionsFor('DEALER_CLAIM', templates);
  const chosenCode = useTyped(field('templateCode'));
  const template = templates.find(
    ({ templateCode }) => templateCode === (programme?.templateCode ?? chosenCode),
  );
  return (
    <>
      <Field name={field('title')} label="Title" />
      <div class="fields">
        <DealerField name={field('dealerCode')} label="Dealer" hint="Type a code, name or city" />
        {programmes.length > 0 && (
          <Field
            name={field('programmeCode')}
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
            <Field name={field('activityType')} label="Activity" hint="Such as Ride Event" />
            <PersonField name={field('departmentLeadEmail')} label="Department lead" />
            <Field name={field('budgetCode')} label="Budget code" hint="Optional" />
            {options.length > 1 && <Field name={field('templateCode')} label="Template" options={options} />}
          </>
        )}
        <ActivityDateField />
        <PriorityField field={field} />
      </div>
      <OwnFields field={field} definitions={template?.fields} />
      <Field name={field('description')} label="Description" kind="long" hint="Optional" />
    </>
  );
}

export const ClaimForDealer = (): VNode => (
  <Loaded from={together(useAll(route('GET /programmes')), useAll(route('GET /templates')))}>
    {([programmes, templates]) => (
      <CommandForm
        draft="new claim"
        initial={{ priority: 'STANDARD', templateCode: 'DEALER_CLAIM' }}
        to={route('POST /dealer-claims')}
        etag={null}
        label="Open the claim"
        done="The claim is open"
        onDone={openMade}
      >
        <ClaimFields programmes={programmes} templates={templates} />
      </CommandForm>
    )}
  </Loaded>
);

type NewWorkflow = BodyOf<'POST /workflows'>;

function RequestFields({ templates }: { templates: Template[] }): VNode {
  const field = namesIn<NewWorkflow>();
  const code = useTyped(field('templateCode'));
  const template = templates.find(({ templateCode }) => templateCode === code);
  const options = optionsFor('CUSTOM', templates);
  return (
    <>
      <Field name={field('title')} label="Title" />
      <Field name={field('description')} label="Description" kind="long" hint="Optional" />
      <div class="fields">
        <PriorityField field={field} />
        {options.length > 0 && (
          <Field
            name={field('templateCode')}
            label="Template"
            options={[['', 'None: I name the approvers'], ...options]}
          />
        )}
      </div>
      <OwnFields field={field} definitions={template?.fields} />
      {template ? (
        <PeopleOfLevels levels={template.levels} field={field} />
      ) : (
        <OwnLevels list={field('approvalLevels')} field={field} />
      )}
      <UnsentFiles which={({ requestId }) => requestId === NOT_OPENED} />
      <p>
        <FileButton
          label="Add files"
          isMany
          onFiles={(files) => files.forEach((file) => addUpload(NOT_OPENED, file))}
        />
      </p>
      <Field name={field('draft')} label="Keep it as a draft for now" kind="check" />
      <Submit look="primary">{useIsChecked(field('draft')) ? 'Save the draft' : 'Open the request'}</Submit>
    </>
  );
}

const RequestForm = (): VNode => (
  <Loaded from={useAll(route('GET /templates'))}>
    {(templates) => (
      <CommandForm
        draft="new request"
        onDiscard={() => dropUploadsFor(NOT_OPENED)}
        initial={{ priority: 'STANDARD', approvalLevels: [{}] }}
        to={route('POST /workflows')}
        etag={null}
        bodyOf={(typed: NewWorkflow) => ({ ...typed, approvalLevels: typed.approvalLevels?.map(levelOf) })}
        done={({ data }) =>
          data.status === 'DRAFT'
            ? 'The draft is saved. Nobody sees it until you submit it'
            : 'The request is open'
        }
        onDone={(answer) => {
          sendToOpened(answer.data.requestId);
          openMade(answer);
        }}
      >
        <RequestFields templates={templates} />
      </CommandForm>
    )}
  </Loaded>
);

export const NewRequest = (): VNode => (
  <Page title="New request">
    <div class="card narrow">
      {!useMe().isStaff ? (
        <Empty>
          This page is for the company's staff. <a href="#/new-claim">Open a claim</a> instead.
        </Empty>
      ) : (
        <RequestForm />
      )}
    </div>
  </Page>
);
