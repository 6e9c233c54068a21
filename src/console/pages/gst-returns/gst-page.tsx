import type { ComponentChildren, VNode } from 'preact';
import { usePlace } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { Page, Tabs } from '../../parts/layout.tsx';

const TABS: [string, string][] = [
  ['/gst-returns', 'Matches'],
  ['/gst-returns/files', 'Loaded months'],
  ['/gst-returns/unpaid', 'Near 180 days'],
];

export function GstPage({
  tools,
  children,
}: Partial<Record<'tools' | 'children', ComponentChildren>>): VNode {
  const { path } = usePlace();
  const { can } = useMe();
  return (
    <Page
      title="GST returns"
      note="Whether the GST on dealers' invoices can be taken as credit"
      tools={tools}
    >
      {can('gstReturns.read') && <Tabs label="GST returns" of={TABS} current={path} />}
      {children}
    </Page>
  );
}
