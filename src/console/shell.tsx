import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { send } from './api/client.ts';
import { sessionChanged } from './api/session.ts';
import { useApi } from './hooks/loading.ts';
import { usePlace, useWindowEvent } from './hooks/location.ts';
import { useMe } from './hooks/me.ts';
import { Budgets, Ledger } from './pages/budgets.tsx';
import { Claims } from './pages/claims.tsx';
import { Cover } from './pages/cover.tsx';
import { Dashboard } from './pages/dashboard.tsx';
import { Imports } from './pages/imports.tsx';
import { NewClaim, NewRequest } from './pages/new.tsx';
import { Notifications } from './pages/notifications.tsx';
import { RequestPage } from './pages/request/page.tsx';
import { AllRequests, Inbox } from './pages/requests.tsx';
import { RunPage } from './pages/run.tsx';
import { Runs } from './pages/runs.tsx';
import { SharedSummaries, SharedSummaryPage } from './pages/summaries.tsx';
import { Tasks } from './pages/tasks.tsx';
import { Page } from './parts/layout.tsx';
import { Empty } from './parts/states.tsx';

const PAGES: Record<string, (props: { id: string }) => VNode> = {
  '/': Inbox,
  '/requests': AllRequests,
  '/requests/:id': RequestPage,
  '/new-request': NewRequest,
  '/new-claim': NewClaim,
  '/claims': Claims,
  '/dashboard': Dashboard,
  '/budgets': Budgets,
  '/budgets/:id': Ledger,
  '/tasks': Tasks,
  '/payments': Runs,
  '/payments/:id': RunPage,
  '/summaries': SharedSummaries,
  '/summaries/:id': SharedSummaryPage,
  '/notifications': Notifications,
  '/cover': Cover,
  '/imports': Imports,
};

const NotFoundPage = (): VNode => (
  <Page title="No such page">
    <Empty>
      <a href="#/">Go to your inbox</a>
    </Empty>
  </Page>
);

function Unread({ list }: { list: string }): VNode | null {
  const { path } = usePlace();
  const recount = useWindowEvent('unread', () => ({}));
  const unread = useApi(`${list}?isRead=false&limit=1&total=true`, recount);
  useEffect(() => {
    const timer = setInterval(unread.reload, 30_000);
    unread.reload();
    return () => clearInterval(timer);
  }, [path]);
  const count = unread.value?.page?.total;
  return count ? (
    <span class="count">
      {count}
      <span class="unseen"> unread</span>
    </span>
  ) : null;
}

export function Shell(): VNode {
  const { path } = usePlace();
  const me = useMe();
  const [isOpen, setOpen] = useState(false);
  const [, section = '', id] = path.split('/');
  const Current = PAGES[id ? `/${section}/:id` : `/${section}`] ?? NotFoundPage;
  const link = (to: string, label: string, unreadIn?: string): VNode => (
    <a href={`#/${to}`} aria-current={to === section ? 'page' : undefined} onClick={() => setOpen(false)}>
      {label}
      {unreadIn && <Unread list={unreadIn} />}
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
          {link('', 'Inbox')}
          {link('tasks', 'Tasks')}
          {link('requests', 'All requests')}
          {link('claims', 'Claims')}
          {me.role !== 'USER' && link('dashboard', 'Dashboard')}
          {(me.role !== 'USER' || me.isDealer) && link('budgets', 'Budgets')}
          {me.role !== 'USER' && link('payments', 'Payments')}
          {link('summaries', 'Shared Summary', '/summaries/shared')}
          {link('notifications', 'Notifications', '/notifications')}
          {!me.isDealer && link('cover', 'Out of office')}
          {me.role === 'ADMIN' && link('imports', 'Import')}
        </nav>
        <div class="me">
          {me.displayName}
          <small>{me.email}</small>
          <button class="quiet" onClick={() => void send({ path: '/auth/sign-out' }).then(sessionChanged)}>
            Sign out
          </button>
        </div>
      </header>
      <main>
        <Current key={path} id={id ?? ''} />
      </main>
    </div>
  );
}
