import type { VNode } from 'preact';
import { route, withQuery, type RowOf } from '../../api/routes.ts';
import { counted, fieldName, joined, time, words } from '../../format.ts';
import { Field } from '../../forms/fields.tsx';
import { ANY, DayFields, Filters } from '../../forms/filters.tsx';
import { PersonField } from '../../forms/pickers.tsx';
import { useFilters } from '../../hooks/location.ts';
import { Named } from '../../parts/layout.tsx';
import { List } from '../../parts/states.tsx';
import { AdminPage } from './admin-page.tsx';

type Entry = RowOf<'GET /audit-log'>;

/** The compiler holds this to the server's own list. */
const SUBJECTS: Record<Entry['subject'], string> = {
  INSTALLATION: 'Installation',
  USER: 'User',
  LEDGER: "Dealer's ledger",
  DOSSIER: "Claim's dossier",
  PERIOD: 'Period',
  GST_RETURN: 'GST return',
  PAYEE: 'Bank account',
  HOLD: 'Hold on a dealer',
  RECOVERY: 'Recovery',
  TDS_CERTIFICATES: 'TDS certificates',
  TEMPLATE: 'Template',
  PROGRAMME: 'Programme',
  BUDGET: 'Budget',
  PURCHASES: 'Purchases',
  SETTING: 'Setting',
  API_KEY: 'API key',
  WEBHOOK: 'Webhook',
  REPORT: 'Scheduled report',
  IMPORT: 'Import',
  PAYMENT: 'Payment',
  MEMBER: "Dealer's member",
};

/** Gives each plain value within a value, under a name such as "Levels 2, hours allowed". */
function leavesOf(value: unknown, name = ''): [string, string][] {
  if (value === null || value === undefined) return [];
  if (typeof value === 'boolean') return [[name, value ? 'yes' : 'no']];
  if (typeof value === 'string' || typeof value === 'number') return [[name, String(value)]];
  if (!Array.isArray(value))
    return Object.entries(value).flatMap(([key, each]) =>
      key === 'userId'
        ? []
        : leavesOf(each, name ? `${name}, ${fieldName(key).toLowerCase()}` : fieldName(key)),
    );
  if (value.some((each) => typeof each === 'object'))
    return value.flatMap((each, position) => leavesOf(each, `${name} ${position + 1}`));
  return value.length > 0 ? [[name, value.join(', ')]] : [];
}

/** A handover is logged as two entries about its leaver: when it begins, and what it has moved. */
function deedOf({ subject, action, after }: Entry): string {
  const { handedOverTo, requests, templates, programmes, refused } = after ?? {};
  if (!handedOverTo) return `${SUBJECTS[subject]} ${words(action).toLowerCase()}`;
  if (action !== 'FINISHED') return 'Handover begun';
  if (!refused) return 'Handover done';
  return [requests, templates, programmes].flat().some(Boolean)
    ? 'Handover partly refused'
    : 'Handover refused';
}

function Changes({ before, after }: Entry): VNode {
  const [was, is] = [new Map(leavesOf(before)), new Map(leavesOf(after))];
  const lines = [...new Set([...is.keys(), ...was.keys()])]
    .filter((name) => was.get(name) !== is.get(name))
    .map((name) => (
      <small key={name}>
        {name}:{' '}
        {before && after
          ? `${was.get(name) ?? 'none'} → ${is.get(name) ?? 'none'}`
          : (is.get(name) ?? was.get(name))}
      </small>
    ));
  return lines.length > 4 ? (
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
    <Filters checkedBy={route('GET /audit-log', { limit: 1 })}>
      {(field) => (
        <>
          <Field name={field('subject')} label="About" options={[ANY, ...Object.entries(SUBJECTS)]} />
          <PersonField name={field('actorEmail')} label="Done by" />
          <DayFields field={field} />
        </>
      )}
    </Filters>
    <div class="card">
      <List
        of={route('GET /audit-log', useFilters<'GET /audit-log'>())}
        empty="No entry matches."
        keyOf={({ sequence }) => sequence}
        columns={{
          What: (entry) => (
            <Named
              name={entry.label}
              to={withQuery('/admin/audit-log', { subjectId: entry.subjectId })}
              note={deedOf(entry)}
            />
          ),
          By: ({ actor, apiKey, at }) => (
            <Named
              name={actor?.displayName ?? 'The server'}
              note={joined(apiKey && `with the key “${apiKey.name}”`, time(at))}
            />
          ),
          Changes: (entry) => <Changes {...entry} />,
        }}
      />
    </div>
  </AdminPage>
);
