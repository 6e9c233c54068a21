import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useApi, type Loading } from './api/queries.ts';
import { route } from './api/routes.ts';
import { signOut } from './api/session.ts';
import { useKeys } from './hooks/keys.ts';
import { go, usePlace, useScrollMemory } from './hooks/location.ts';
import { useMe } from './hooks/me.ts';
import { ledgerPage, statementPage } from './links.ts';
import { Announcements } from './parts/announcements.tsx';
import { Act } from './parts/buttons.tsx';
import { useOutlet } from './parts/outlets.tsx';
import { OwnRegions } from './parts/regions.tsx';
import { UnsentFiles } from './parts/unsent-files.tsx';
import { Routes } from './routes.tsx';

const ONLY_TOTAL = { limit: 1, total: true };
const POLLED = { pollMs: () => 30_000 };

/** A count that could not be read shows as a question mark, and not as none. */
function Count({ of, what }: { of: Loading<{ page: { total?: number } }>; what: string }): VNode | null {
  const count = of.error ? '?' : of.data?.page.total;
  return count ? (
    <span class="count">
      {count}
      <span class="unseen"> {what}</span>
    </span>
  ) : null;
}

export function Shell(): VNode {
  const { path } = usePlace();
  const { displayName, dealerCodes, can, hasDealers } = useMe();
  const dealerCode = useOutlet()?.dealerCode ?? dealerCodes[0];
  const [isOpen, setOpen] = useState(false);
  const tasks = useApi(route('GET /tasks', ONLY_TOTAL), POLLED);
  const notifications = useApi(route('GET /notifications', { isRead: false, ...ONLY_TOTAL }), POLLED);
  const summaries = useApi(route('GET /summaries/shared', { isRead: false, ...ONLY_TOTAL }), POLLED);
  useScrollMemory();
  useKeys({
    '/': () => document.querySelector<HTMLElement>('search input')?.focus(),
    'g h': () => go('/'),
    'g c': () => go('/claims'),
  });
  const link = (to: string, label: string, count?: VNode): VNode => (
    <a
      href={`#${to}`}
      aria-current={to === path || (to !== '/' && path.startsWith(`${to}/`)) ? 'page' : undefined}
      onClick={() => setOpen(false)}
    >
      {label}
      {count}
    </a>
  );
  return (
    <div class="shell">
      <header class={isOpen ? 'open' : ''} data-panel={isOpen || undefined}>
        <a class="brand" href="#/">
          Claimflow
        </a>
        <div class="counts">
          {link('/', 'Tasks', <Count of={tasks} what="waiting" />)}
          {link('/notifications', 'News', <Count of={notifications} what="unread" />)}
        </div>
        <button class="menu" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          Menu
        </button>
        <nav aria-label="Pages">
          {link('/', 'Home', <Count of={tasks} what="waiting" />)}
          {hasDealers && link('/claims', 'Claims')}
          {dealerCode && link(statementPage(dealerCode), 'Statement')}
          {dealerCode && link(ledgerPage(dealerCode), 'Ledger')}
          {link('/requests', 'All requests')}
          {link('/notifications', 'Notifications', <Count of={notifications} what="unread" />)}
          {link('/summaries', 'Summaries', <Count of={summaries} what="unread" />)}
          <hr />
          {can('kpis.read') && link('/dashboard', 'Dashboard')}
          {hasDealers && (
            <>
              {can('budgets.read', 'business.read') && link('/budgets', 'Budgets')}
              {link('/programmes', 'Programmes')}
              {can('runs.read') && link('/payments', 'Payments')}
              {can('payments.read') && !can('runs.read') && link('/recoveries', 'Recoveries and holds')}
              {can('journal.read') && link('/registers', 'Registers')}
              {can('journal.read') && link('/month-end', 'Month end')}
              {can('gstReturns.read') && link('/gst-returns', 'GST returns')}
            </>
          )}
          {can(hasDealers ? 'directory.read' : 'dealers.write') && link('/dealers', 'Dealers')}
          {can('auditLog.read') && link(can('settings.write') ? '/admin' : '/admin/audit-log', 'Set-up')}
          <hr />
          {can('reports.manage') && link('/reports', 'Scheduled reports')}
          {can('cover.write') && link('/cover', 'Out of office')}
          {dealerCode && link('/members', 'Your people')}
          {link('/account', displayName)}
          <Act look="quiet" work={signOut}>
            Sign out
          </Act>
        </nav>
      </header>
      <main>
        <UnsentFiles
          which={({ problem, requestId }) => problem !== undefined && !path.includes(requestId)}
          isLinked
        />
        <OwnRegions />
        <Routes key={path} />
        <Announcements />
      </main>
    </div>
  );
}
