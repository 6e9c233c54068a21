import type { VNode } from 'preact';
import { withQuery } from '../../api/client.ts';
import type { Template } from '../../api/types.ts';
import { joined } from '../../format.ts';
import { CommandForm } from '../../forms/command-form.tsx';
import { Field, Rows } from '../../forms/fields.tsx';
import { LevelFields, levelsOf, typedLevelOf } from '../../forms/level-fields.tsx';
import { Opener } from '../../parts/dialog.tsx';
import { Named } from '../../parts/layout.tsx';
import { List } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';

const TemplateForm = ({ template }: { template?: Template }): VNode => (
  <CommandForm
    draft={`template ${template?.templateCode ?? ''} ${template?.version ?? ''}`}
    label="Save the template"
    done="The template is saved. Open requests keep their levels"
    initial={
      template
        ? { ...template, levels: template.levels.map(typedLevelOf) }
        : { templateType: 'CUSTOM', levels: [{}] }
    }
    method={template ? 'PUT' : 'POST'}
    path={template ? `/templates/${encodeURIComponent(template.templateCode)}` : '/templates'}
    bodyOf={(body) => ({ ...body, levels: levelsOf(body.levels) })}
  >
    <div class="fields">
      {!template && (
        <>
          <Field name="templateCode" label="Code" />
          <Field name="templateType" label="For" options={['CUSTOM', 'DEALER_CLAIM']} />
        </>
      )}
      <Field name="name" label="Name" />
    </div>
    <Rows list="levels" noun="Level">
      {(row) => <LevelFields row={row} />}
    </Rows>
  </CommandForm>
);

export const Templates = (): VNode => (
  <AdminPage
    title="Templates"
    tools={
      <Opener look="primary" label="New template">
        <TemplateForm />
      </Opener>
    }
  >
    <div class="card">
      <List<Template>
        path="/templates"
        empty="There is no template."
        keyOf={({ templateCode }) => templateCode}
        columns={{
          Template: ({ name, templateCode, version }) => (
            <Named name={name} note={joined(templateCode, `version ${version}`)} />
          ),
          Levels: ({ levels }) => levels.map(({ levelName }) => levelName).join(' → '),
          Actions: (template) => (
            <>
              <Opener look="quiet" label="Edit" title={`Edit ${template.name}`}>
                <TemplateForm template={template} />
              </Opener>
              <a href={`#${withQuery('/admin/audit-log', { subjectId: template.templateCode })}`}>
                Earlier versions
              </a>
            </>
          ),
        }}
      />
    </div>
  </AdminPage>
);
