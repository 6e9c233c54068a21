import type { ComponentType, VNode } from 'preact';
import { lazy, Suspense } from 'preact/compat';
import { useErrorBoundary } from 'preact/hooks';
import { Route, Router, Switch } from 'wouter';
import { useHashPath } from './hooks/location.ts';
import { Home } from './pages/home/home.tsx';
import { NewClaim } from './pages/new-claim.tsx';
import { Notifications } from './pages/notifications.tsx';
import { RequestPage } from './pages/request/page.tsx';
import { Page } from './parts/layout.tsx';
import { Empty } from './parts/states.tsx';

type PageComponent = ComponentType<{ id: string }>;

/** A page that a dealer seldom needs is fetched when it is first opened. */
const onDemand = <Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, PageComponent>>,
  name: Name,
): PageComponent => lazy(async () => ({ default: (await load())[name] }));

const PAGES: Record<string, PageComponent> = {
  '/': Home,
  '/tasks': Home,
  '/requests/:id': RequestPage,
  '/new-claim': NewClaim,
  '/notifications': Notifications,
  '/new-request': onDemand(() => import('./pages/new-request.tsx'), 'NewRequest'),
  '/requests': onDemand(() => import('./pages/requests.tsx'), 'AllRequests'),
  '/activity': onDemand(() => import('./pages/requests.tsx'), 'RecentEntries'),
  '/claims': onDemand(() => import('./pages/claims.tsx'), 'Claims'),
  '/cost-items': onDemand(() => import('./pages/cost-items.tsx'), 'CostItems'),
  '/dashboard': onDemand(() => import('./pages/dashboard/dashboard.tsx'), 'Dashboard'),
  '/budgets': onDemand(() => import('./pages/budgets/tree.tsx'), 'Budgets'),
  '/budgets/:id': onDemand(() => import('./pages/budgets/budget.tsx'), 'BudgetPage'),
  '/programmes': onDemand(() => import('./pages/programmes.tsx'), 'Programmes'),
  '/earnings': onDemand(() => import('./pages/earnings/earnings.tsx'), 'EarningsPage'),
  '/purchases/:id': onDemand(() => import('./pages/earnings/purchases.tsx'), 'Purchases'),
  '/payments': onDemand(() => import('./pages/payments/runs.tsx'), 'Runs'),
  '/payments/:id': onDemand(() => import('./pages/payments/run.tsx'), 'RunPage'),
  '/recoveries': onDemand(() => import('./pages/recoveries/list.tsx'), 'Recoveries'),
  '/recoveries/:id': onDemand(() => import('./pages/recoveries/recovery.tsx'), 'RecoveryPage'),
  '/holds': onDemand(() => import('./pages/payments/holds.tsx'), 'Holds'),
  '/registers': onDemand(() => import('./pages/registers/invoices.tsx'), 'InvoiceRegister'),
  '/month-end': onDemand(() => import('./pages/periods/month-end.tsx'), 'MonthEnd'),
  '/registers/tds': onDemand(() => import('./pages/registers/tds.tsx'), 'TdsRegister'),
  '/gst-returns': onDemand(() => import('./pages/gst-returns/matches.tsx'), 'GstMatches'),
  '/gst-returns/files': onDemand(() => import('./pages/gst-returns/files.tsx'), 'GstFiles'),
  '/gst-returns/unpaid': onDemand(() => import('./pages/gst-returns/unpaid.tsx'), 'UnpaidInvoices'),
  '/dealers': onDemand(() => import('./pages/dealers/list.tsx'), 'Dealers'),
  '/deactivated-dealers': onDemand(() => import('./pages/dealers/list.tsx'), 'DeactivatedDealers'),
  '/dealers/:id': onDemand(() => import('./pages/dealers/statement.tsx'), 'DealerPage'),
  '/ledgers/:id': onDemand(() => import('./pages/dealers/ledger.tsx'), 'LedgerPage'),
  '/members': onDemand(() => import('./pages/dealers/members.tsx'), 'OwnMembers'),
  '/summaries': onDemand(() => import('./pages/summaries.tsx'), 'SharedSummaries'),
  '/summaries/:id': onDemand(() => import('./pages/summaries.tsx'), 'SharedSummaryPage'),
  '/reports': onDemand(() => import('./pages/reports/reports.tsx'), 'Reports'),
  '/new-report': onDemand(() => import('./pages/reports/new-report.tsx'), 'NewReport'),
  '/cover': onDemand(() => import('./pages/cover.tsx'), 'Cover'),
  '/account': onDemand(() => import('./pages/account.tsx'), 'Account'),
  '/imports': onDemand(() => import('./pages/admin/imports.tsx'), 'Imports'),
  '/admin': onDemand(() => import('./pages/admin/checklist.tsx'), 'Checklist'),
  '/admin/people': onDemand(() => import('./pages/admin/people.tsx'), 'People'),
  '/admin/templates': onDemand(() => import('./pages/admin/templates.tsx'), 'Templates'),
  '/admin/calendar': onDemand(() => import('./pages/admin/calendar.tsx'), 'CalendarPage'),
  '/admin/company': onDemand(() => import('./pages/admin/company.tsx'), 'CompanyPage'),
  '/admin/tax': onDemand(() => import('./pages/admin/tax-and-accounts.tsx'), 'TaxAndAccounts'),
  '/admin/webhooks': onDemand(() => import('./pages/admin/webhooks.tsx'), 'Webhooks'),
  '/admin/jobs': onDemand(() => import('./pages/admin/jobs.tsx'), 'Jobs'),
  '/admin/access': onDemand(() => import('./pages/admin/access.tsx'), 'EveryonesAccess'),
  '/admin/audit-log': onDemand(() => import('./pages/admin/audit-log.tsx'), 'AuditLog'),
};

export function Routes(): VNode {
  const [failure] = useErrorBoundary() as [unknown, unknown];
  if (failure)
    return (
      <Page title="This page could not be shown">
        <Empty>
          Check your connection. Your drafts are kept.{' '}
          <button onClick={() => location.reload()}>Load it again</button>
        </Empty>
      </Page>
    );
  return (
    <Router hook={useHashPath}>
      <Suspense
        fallback={
          <p class="empty" aria-busy="true">
            Loading…
          </p>
        }
      >
        <Switch>
          {Object.entries(PAGES).map(([path, Current]) => (
            <Route key={path} path={path}>
              {({ id = '' }: { id?: string }) => <Current id={decodeURIComponent(id)} />}
            </Route>
          ))}
          <Route>
            <Page title="No such page">
              <Empty>
                <a href="#/">Go to your tasks</a>
              </Empty>
            </Page>
          </Route>
        </Switch>
      </Suspense>
    </Router>
  );
}
