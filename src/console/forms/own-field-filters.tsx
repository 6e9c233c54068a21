import type { VNode } from 'preact';
import { listEntry } from '../api/comma-lists.ts';
import { useAll } from '../api/queries.ts';
import { route } from '../api/routes.ts';
import type { FieldDefinition, Template } from '../api/types.ts';
import { Loaded } from '../parts/states.tsx';
import { Field, useTyped, type FieldProps } from './fields.tsx';
import { ANY } from './filters.tsx';
import type { Having } from './names.ts';
import { nameOfKey, YES_OR_NO } from './own-fields.tsx';

function controlOf({ type, choices = [] }: FieldDefinition): Partial<FieldProps> {
  if (type === 'CHOICE')
    return { options: [ANY, ...choices.map((choice): [string, string] => [listEntry(choice), choice])] };
  if (type === 'BOOLEAN') return { options: [ANY, ...YES_OR_NO] };
  return { kind: type === 'DATE' ? 'date' : 'text' };
}

type Props = Having<'templateCode' | 'externalId' | 'field'> & { templateType?: Template['templateType'] };

/** Offers the templates, and the fields of the one that is chosen or is the only one. */
export function OwnFieldFilters({ field, templateType }: Props): VNode {
  const code = useTyped(field('templateCode'));
  return (
    <>
      <Field name={field('externalId')} label="External id" />
      <Loaded from={useAll(route('GET /template-fields'))}>
        {(all) => {
          const templates = all.filter((each) => !templateType || each.templateType === templateType);
          const chosen =
            templates.length === 1
              ? templates[0]
              : templates.find((each) => listEntry(each.templateCode) === code);
          return (
            <>
              {templates.length > 1 && (
                <Field
                  name={field('templateCode')}
                  label="Template"
                  hint="Choose one to filter by its fields"
                  options={[
                    ANY,
                    ...templates.map(({ templateCode, name }): [string, string] => [
                      listEntry(templateCode),
                      name,
                    ]),
                  ]}
                />
              )}
              {chosen?.fields.map((each) => (
                <Field
                  key={each.key}
                  name={nameOfKey(field('field'), each.key)}
                  label={each.label}
                  {...controlOf(each)}
                />
              ))}
            </>
          );
        }}
      </Loaded>
    </>
  );
}
