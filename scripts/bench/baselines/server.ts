// This process serves the baselines behind bare Koa routes, without a token check, validation or a log.
import { Router } from '@koa/router';
import Koa from 'koa';
import { MongoClient } from 'mongodb';
import pg from 'pg';
import { hasCode } from '../../../src/platform/setup-error.ts';
import { filterWays, liveKpi } from './mongodb.ts';
import { filterClaims, groupClaims, sumClaimsInPostgres } from './postgres.ts';
import { TIME_LIMIT_MS, type Query } from './query.ts';
import { groupDecisions, liveTurnaround } from './turnaround.ts';

const { MONGODB_URI = '', POSTGRES_URL, PORT } = process.env;
const db = (await MongoClient.connect(MONGODB_URI)).db();
const pool = new pg.Pool({
  connectionString: POSTGRES_URL,
  statement_timeout: TIME_LIMIT_MS,
  idleTimeoutMillis: 0,
});
const router = new Router();

function serve(path: string, rowsOf: (query: Query, kpi: string) => Promise<object>): void {
  router.get(path, async (ctx) => {
    try {
      ctx.body = { data: await rowsOf(new URLSearchParams(ctx.querystring), ctx.params.kpi ?? '') };
    } catch (error) {
      // MongoDB's and PostgreSQL's codes for a query that passed its time limit.
      if (!hasCode(error, 50) && !hasCode(error, '57014')) throw error;
      ctx.status = 504;
    }
  });
}

serve('/readyz', () => Promise.resolve([]));
for (const [way, rowsOf] of Object.entries(filterWays(db))) serve(`/${way}/dealer-claims`, rowsOf);
serve('/live/kpis/turnaround', (query) => liveTurnaround(db, query));
serve('/live/kpis/:kpi', (query, kpi) => liveKpi(db, kpi, query));
serve('/postgres/dealer-claims', (query) => filterClaims(pool, query));
serve('/postgres/dealer-claims/totals', (query) => sumClaimsInPostgres(pool, query));
serve('/postgres/kpis/turnaround', (query) => groupDecisions(pool, query));
serve('/postgres/kpis/:kpi', (query, kpi) => groupClaims(pool, kpi, query));

new Koa().use(router.routes()).listen({ port: Number(PORT), host: '127.0.0.1' }).keepAliveTimeout = 0;
