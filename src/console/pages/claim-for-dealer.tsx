// The form in which staff open a claim.
import type { VNode } from 'preact';
import { together, useAll } from '../api/queries.ts';
import { route } from '../api/routes.ts';
import type { Programme, Template } from '../api/types.ts';
import { CommandForm } from '../forms/command-form.tsx';
import { Field, PriorityField, useTyped } from '../forms/fields.tsx';
import { OwnFields } from '../forms/own-fields.tsx';
import { DealerField, PersonField } from '../forms/pickers.tsx';
import { Loaded } from '../parts/states.tsx';
import { ActivityDateField, ActivityField, claimField, openMade, templateOptions } from './opening.tsx';

function ClaimFields({ programmes, templates }: { programmes: Programme[]; templates: Template[] }): VNode {
  const field = claimField;
  const code = useTyped(field('programmeCode'));
  const programme = programmes.find(({ programmeCode }) => programmeCode === code);
  const options = templateOptions('DEALER_CLAIM', templates);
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
