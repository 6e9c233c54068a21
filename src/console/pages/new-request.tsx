import type { VNode } from 'preact';
import { useAll } from '../api/queries.ts';
import { route, type BodyOf } from '../api/routes.ts';
import type { Template } from '../api/types.ts';
import { addUpload, dropUploadsFor, NOT_OPENED, sendToOpened } from '../api/uploads.ts';
import { CommandForm } from '../forms/command-form.tsx';
import { Field, PriorityField, useIsChecked, useTyped } from '../forms/fields.tsx';
import { Submit } from '../forms/form.tsx';
import { levelOf } from '../forms/level-fields.tsx';
import { namesIn } from '../forms/names.ts';
import { OwnFields } from '../forms/own-fields.tsx';
import { useMe } from '../hooks/me.ts';
import { FileButton } from '../parts/buttons.tsx';
import { Page } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { UnsentFiles } from '../parts/unsent-files.tsx';
import { openMade, templateOptions } from './opening.tsx';
import { OwnLevels, PeopleOfLevels } from './own-levels.tsx';

type NewWorkflow = BodyOf<'POST /workflows'>;

function RequestFields({ templates }: { templates: Template[] }): VNode {
  const field = namesIn<NewWorkflow>();
  const code = useTyped(field('templateCode'));
  const template = templates.find(({ templateCode }) => templateCode === code);
  const options = templateOptions('CUSTOM', templates);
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
