import { listEntry } from '../../api/comma-lists.ts';
import type { QueryOf } from '../../api/routes.ts';
import { day, today } from '../../format.ts';
import { usePlace, type FiltersOf } from '../../hooks/location.ts';
import { useMe } from '../../hooks/me.ts';
import { claimsPage } from '../../links.ts';
import { daysOfPeriod, isDay, periodBefore, PERIODS, type Days } from '../../periods.ts';

export type ClaimFilters = QueryOf<'GET /dealer-claims/totals'>;
type KpiFilters = FiltersOf<'GET /kpis/pipeline'>;

/** What the dashboard's address asks for. */
export interface View {
  /** One of `PERIODS`, or null if the address names its own days. */
  period: string | null;
  days: Days;
  before: Required<Days> | null;
  /** The filters that are not about dates. */
  cut: KpiFilters;
  /** All filters, for a KPI of the period. */
  query: KpiFilters;
  /** Every link to the claims behind a figure is made here. Give a value from the data in an array. */
  claims: (filters: ClaimFilters) => string;
}

export function useView(): View {
  const {
    period: asked = '',
    from,
    to,
    dateBasis,
    ...cut
  } = usePlace().query as KpiFilters & { period?: string };
  const { regions, financialYearStartMonth } = useMe();
  const period = (from ?? to) ? null : Object.hasOwn(PERIODS, asked) ? asked : 'year';
  const days = period ? daysOfPeriod(period, today(), financialYearStartMonth) : { from, to };
  // A list also holds the claims of other regions that name the user, and a KPI does not.
  const isAsked = (region: string): boolean =>
    !cut.region || `,${cut.region},`.toLowerCase().includes(`,${listEntry(region)},`.toLowerCase());
  const inOwnRegions = regions.length > 0 && { region: regions.filter(isAsked) };
  return {
    period,
    days,
    before: periodBefore(days, today()),
    cut,
    query: { ...cut, dateBasis, ...days },
    claims: ({ region = cut.region, ...filters }) =>
      claimsPage({ ...filters, region, ...(!Array.isArray(region) && inOwnRegions) }),
  };
}

export function daysInWords({ from, to }: Days): string {
  if (isDay(from) && isDay(to)) return `${day(from)} to ${day(to)}`;
  return isDay(from) ? `From ${day(from)}` : isDay(to) ? `Up to ${day(to)}` : 'All time';
}
