import type { ComponentChildren, VNode } from 'preact';
import { withQuery } from '../../api/routes.ts';
import { usePlace } from '../../hooks/location.ts';
import { Page, Tabs } from '../../parts/layout.tsx';

/** Each register's path and name. */
const REGISTERS: [string, string][] = [
  ['/registers', 'Invoices'],
  ['/registers/tds', 'TDS'],
];

/** The frame around each register. The period stays as it is from one tab to the next. */
export function RegistersPage({ tools, children }: Record<'tools' | 'children', ComponentChildren>): VNode {
  const { path, query } = usePlace();
  const inPeriod = (to: string): string => withQuery(to, { from: query.from, to: query.to });
  return (
    <Page title="Registers" note="By the day of booking, as in the journal" tools={tools}>
      <Tabs
        label="Registers"
        of={REGISTERS.map(([to, name]) => [inPeriod(to), name])}
        current={inPeriod(path)}
      />
      {children}
    </Page>
  );
}
