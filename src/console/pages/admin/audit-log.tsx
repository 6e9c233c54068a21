import type { VNode } from 'preact';
import { withQuery } from '../../api/client.ts';
import type { AuditEntry } from '../../api/types.ts';
import { counted, time, words } from '../../format.ts';
import { Field } from '../../forms/fields.tsx';
import { ANY, DayFields, Filters } from '../../forms/filters.tsx';
import { PersonField } from '../../forms/pickers.tsx';
import { usePlace } from '../../hooks/location.ts';
import { Named } from '../../parts/layout.tsx';
import { List } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';

const shown = (value: unknown): string =>
  value === null || value === undefined ? 'none' : typeof value === 'string' ? value : JSON.stringify(value);

function Changes({ before, after }: AuditEntry): VNode {
  const lines = Object.keys({ ...before, ...after })
    .filter((field) => field !== 'userId')
    .map((field) => (
      <small key={field}>
        {field}:{' '}
        {before && after
          ? `${shown(before[field])} → ${shown(after[field])}`
          : shown((after ?? before)?.[field])}
      </small>
    ));
  const isLong = lines.length > 3 || JSON.stringify([before, after]).length > 300;
  return isLong ? (
    <details>
      <summary>{counted(lines.length, 'field')}</summary>
      {lines}
    </details>
  ) : (
    <>{lines}</>
  );
}

export const AuditLog = (): VNode => (
  <AdminPage title="Audit log">
    <Filters>
      <Field
        name="subject"
        label="About"
        options={[
          ANY,
          'USER',
          'PAYEE',
          'TEMPLATE',
          'PROGRAMME',
          'SETTING',
          'API_KEY',
          'WEBHOOK',
          'IMPORT',
          'PAYMENT',
        ]}
      />
      <PersonField name="actorEmail" label="Done by" />
      <DayFields />
    </Filters>
    <div class="card">
      <List<AuditEntry>
        path={withQuery('/audit-log', usePlace().query)}
        empty="No entry matches."
        columns={{
          What: ({ subject, subjectId, label, action }) => (
            <Named
              name={label}
              to={withQuery('/admin/audit-log', { subjectId })}
              note={`${words(subject)} ${words(action).toLowerCase()}`}
            />
          ),
          By: ({ actor, at }) => <Named name={actor?.displayName ?? 'The server'} note={time(at)} />,
          Changes: (entry) => <Changes {...entry} />,
        }}
      />
    </div>
  </AdminPage>
);
