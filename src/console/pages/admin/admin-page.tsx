import type { ComponentChildren, VNode } from 'preact';
import type { Permission } from '../../api/types.ts';
import { usePlace } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { Page, Tabs } from '../../parts/layout.tsx';
import { Empty } from '../../parts/states.tsx';

/** Each section's path, its name, and the permission that shows it. */
const SECTIONS: [string, string, Permission][] = [
  ['/admin', 'Checklist', 'settings.write'],
  ['/admin/people', 'People', 'access.read'],
  ['/imports', 'Import', 'users.write'],
  ['/admin/templates', 'Templates', 'system.read'],
  ['/admin/calendar', 'Calendar', 'system.read'],
  ['/admin/company', 'Company', 'system.read'],
  ['/admin/tax', 'Tax and accounts', 'system.read'],
  ['/admin/webhooks', 'Webhooks', 'webhooks.read'],
  ['/admin/jobs', 'Jobs', 'system.read'],
  ['/admin/access', 'Keys and sessions', 'access.read'],
  ['/admin/audit-log', 'Audit log', 'auditLog.read'],
];

/** A company without dealers has no tab for these. Their addresses still work. */
const ABOUT_INVOICES = ['/admin/company', '/admin/tax'];

export function AdminPage({
  title,
  tools,
  children,
}: {
  title: string;
  tools?: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  const { path } = usePlace();
  const { can, hasDealers } = useMe();
  const sections = SECTIONS.flatMap(([to, name, permission]): [string, string][] =>
    can(permission) && (hasDealers || to === path || !ABOUT_INVOICES.includes(to)) ? [[to, name]] : [],
  );
  if (!sections.some(([to]) => to === path))
    return (
      <Page title={title}>
        <Empty>This page is for administrators.</Empty>
      </Page>
    );
  return (
    <Page title={title} tools={tools}>
      <Tabs label="Set-up" of={sections} current={path} />
      {children}
    </Page>
  );
}
