import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withQuery } from './api/client.ts';
import { useApi } from './api/queries.ts';
import { signOut } from './api/session.ts';
import { useKeys } from './hooks/keys.ts';
import { go, usePlace, useScrollMemory } from './hooks/location.ts';
import { useMe } from './hooks/me.ts';
import { Announcements } from './parts/announcements.tsx';
import { Act } from './parts/states.tsx';
import { Routes } from './routes.tsx';

function Count({ list, what }: { list: string; what: string }): VNode | null {
  const count = useApi(withQuery(list, { limit: 1, total: 'true' }), () => 30_000).data?.page?.total;
  return count ? (
    <span class="count">
      {count}
      <span class="unseen"> {what}</span>
    </span>
  ) : null;
}

export function Shell(): VNode {
  const { path } = usePlace();
  const { displayName, dealerCode, isDealer, isManager, isAdmin } = useMe();
  const [isOpen, setOpen] = useState(false);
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
      <header class={isOpen ? 'open' : ''}>
        <a class="brand" href="#/">
          Claimflow
        </a>
        <button class="menu" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          Menu
        </button>
        <nav aria-label="Pages">
          {link('/', 'Home', <Count list="/tasks" what="waiting" />)}
          {link('/claims', 'Claims')}
          {dealerCode && link(`/dealers/${encodeURIComponent(dealerCode)}`, 'Statement')}
          {link('/requests', 'All requests')}
          {link(
            '/notifications',
            'Notifications',
            <Count list="/notifications?isRead=false" what="unread" />,
          )}
          {link('/summaries', 'Summaries', <Count list="/summaries/shared?isRead=false" what="unread" />)}
          <hr />
          {isManager && link('/dashboard', 'Dashboard')}
          {(isManager || isDealer) && link('/budgets', 'Budgets')}
          {link('/programmes', 'Programmes')}
          {isManager && link('/payments', 'Payments')}
          {!isDealer && link('/dealers', 'Dealers')}
          {isAdmin && link('/admin', 'Set-up')}
          <hr />
          {!isDealer && link('/cover', 'Out of office')}
          {link('/account', displayName)}
          <Act look="quiet" work={signOut}>
            Sign out
          </Act>
        </nav>
      </header>
      <main>
        <Routes key={path} />
        <Announcements />
      </main>
    </div>
  );
}
