import type { ComponentChildren, VNode } from 'preact';
import { usePlace } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { Page, Tabs } from '../../parts/layout.tsx';
import { Empty } from '../../parts/states.tsx';

const SECTIONS: [string, string][] = [
  ['/admin', 'Checklist'],
  ['/admin/people', 'People'],
  ['/imports', 'Import'],
  ['/admin/templates', 'Templates'],
  ['/admin/calendar', 'Calendar'],
  ['/admin/tax', 'Tax and accounts'],
  ['/admin/webhooks', 'Webhooks'],
  ['/admin/access', 'Keys and sessions'],
  ['/admin/audit-log', 'Audit log'],
];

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
  if (!useMe().isAdmin)
    return (
      <Page title={title}>
        <Empty>This page is for administrators.</Empty>
      </Page>
    );
  return (
    <Page title={title} tools={tools}>
      <Tabs label="Set-up" of={SECTIONS} current={path} />
      {children}
    </Page>
  );
}
