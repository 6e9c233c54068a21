import type { VNode } from 'preact';
import { useMe } from '../../hooks/me.ts';
import { Tabs } from '../../parts/layout.tsx';

const PAGES: [to: string, label: string][] = [
  ['/payments', 'Runs'],
  ['/recoveries', 'Recoveries'],
  ['/holds', 'Dealers on hold'],
];

/** Runs span all regions, so staff who are limited to some have only the other pages. */
export function PaymentTabs({ current }: { current: string }): VNode {
  const { can } = useMe();
  const pages = PAGES.filter(([to]) => to !== '/payments' || can('runs.read'));
  return <Tabs label="Payments" of={pages} current={current} />;
}
