import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useApi } from '../../api/queries.ts';
import { route, type BodyOf } from '../../api/routes.ts';
import type { Template } from '../../api/types.ts';
import { joined, rupees, time, words } from '../../format.ts';
import { CommandButton } from '../../forms/command-form.tsx';
import { Field, Rows } from '../../forms/fields.tsx';
import { LevelFields, levelOf, STEP_ACTIONS, typedLevelOf } from '../../forms/level-fields.tsx';
import type { Namer } from '../../forms/names.ts';
import { Opener } from '../../parts/dialog.tsx';
import { Named, Table } from '../../parts/layout.tsx';
import { List, Loaded } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';
import { DefinitionRows, Definitions, typedDefinitionOf } from './template-fields.tsx';
import { Permitted } from '../../parts/permitted.tsx';
import { useMe } from '../../hooks/me.ts';

type Content = BodyOf<'PUT /templates/:templateCode'>;

const SAVING = {
  label: 'Save the template',
  done: 'The template is saved. Open requests keep their levels and fields',
};

const ContentFields = ({ field }: { field: Namer<Content> }): VNode => (
  <>
    <Field name={field('name')} label="Name" />
    <Rows list={field('levels')} noun="Level" isOrdered>
      {(row) => <LevelFields field={row} isInTemplate />}
    </Rows>
    <DefinitionRows list={field('fields')} />
  </>
);

const NewTemplate = (): VNode => (
  <CommandButton
    {...SAVING}
    opener="New template"
    look="primary"
    draft="new template"
    to={route('POST /templates')}
    etag={null}
    initial={{ templateType: 'CUSTOM', levels: [{}] }}
    bodyOf={(typed: BodyOf<'POST /templates'>) => ({ ...typed, levels: typed.levels.map(levelOf) })}
  >
    {(field) => (
      <>
        <div class="fields">
          <Field name={field('templateCode')} label="Code" />
          <Field name={field('templateType')} label="For" options={['CUSTOM', 'DEALER_CLAIM']} />
        </div>
        <ContentFields field={field} />
      </>
    )}
  </CommandButton>
);

const EditTemplate = ({
  template: { templateCode, name, levels, fields, etag },
}: {
  template: Template;
}): VNode => (
  <CommandButton
    {...SAVING}
    opener="Edit"
    title={`Edit ${name}`}
    look="quiet"
    draft={`template ${templateCode}`}
    to={route('PUT /templates/:templateCode', { templateCode })}
    etag={etag}
    editing={{ name, levels: levels.map(typedLevelOf), fields: fields.map(typedDefinitionOf) }}
    bodyOf={(typed: Content) => ({ ...typed, levels: typed.levels.map(levelOf) })}
  >
    {(field) => <ContentFields field={field} />}
  </CommandButton>
);

const Levels = ({ levels }: Pick<Template, 'levels'>): VNode => (
  <Table
    rows={levels}
    columns={{
      Level: ({ levelName, stepAction }) => <Named name={levelName} note={STEP_ACTIONS[stepAction]} />,
      Who: ({ emails, initiatorManager, stepPersona }) =>
        emails?.join(', ') ?? (initiatorManager ? "The initiator's manager" : words(stepPersona ?? '')),
      Rules: ({ tatHours, quorum, condition, requiredRole, escalate }) =>
        joined(
          `${tatHours} hours`,
          quorum > 1 && `${quorum} must agree`,
          condition?.totalOver !== undefined && `only above ${rupees(condition.totalOver)}`,
          condition?.regions && `only in ${condition.regions.join(', ')}`,
          condition?.activityTypes && `only for ${condition.activityTypes.join(', ')}`,
          requiredRole && `needs the role ${words(requiredRole)}`,
          escalate && 'escalates',
        ),
    }}
  />
);

function Versions({ template: { templateCode, version: latest } }: { template: Template }): VNode {
  const [version, setVersion] = useState(latest);
  return (
    <>
      <select
        aria-label="Version"
        value={version}
        onChange={({ currentTarget }) => setVersion(Number(currentTarget.value))}
      >
        {Array.from({ length: latest }, (_each, back) => latest - back).map((number) => (
          <option key={number} value={number}>
            Version {number}
          </option>
        ))}
      </select>
      <Loaded from={useApi(route('GET /templates/:templateCode', { templateCode, version }))}>
        {({ data: { name, levels, fields, savedAt, savedBy } }) => (
          <>
            <p>{joined(name, `saved ${savedBy ? `by ${savedBy.displayName} ` : ''}on ${time(savedAt)}`)}</p>
            <Levels levels={levels} />
            {fields.length > 0 && <Definitions fields={fields} />}
          </>
        )}
      </Loaded>
    </>
  );
}

export const Templates = (): VNode => (
  <AdminPage title="Templates" tools={useMe().can('templates.write') && <NewTemplate />}>
    <div class="card">
      <List
        of={route('GET /templates')}
        empty="There is no template."
        keyOf={({ templateCode }) => templateCode}
        columns={{
          Template: ({ name, templateCode, version }) => (
            <Named name={name} note={joined(templateCode, `version ${version}`)} />
          ),
          Levels: ({ levels }) =>
            levels
              .map(({ levelName, condition }) =>
                condition?.regions ? `${levelName} (${condition.regions.join(', ')})` : levelName,
              )
              .join(' → '),
          Actions: (template) => (
            <>
              <Permitted to="templates.write">
                <EditTemplate template={template} />
              </Permitted>
              <Opener look="quiet" label="Versions" title={`Versions of ${template.name}`}>
                <Versions template={template} />
              </Opener>
            </>
          ),
        }}
      />
    </div>
  </AdminPage>
);
