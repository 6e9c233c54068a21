// What a report can mail is read from the table of routes, so a new export needs no entry here.
import { refuseIf } from '../../domain/refusal.ts';
import { parametersOf } from '../../domain/reports/report.ts';
import { parseQuery } from '../../platform/shapes/query.ts';
import { validate } from '../../platform/shapes/shape.ts';
import type { FindSource, Source } from '../../services/reports/sources.ts';
import { NOTHING, validOrRefuse } from '../routing/read-input.ts';
import type { Download } from '../routing/replies.ts';
import { whyCannotUse, type Route } from '../routing/route.ts';

const withoutExport = (path: string): string => path.replace(/\/export$/, '');

/** A download of one particular thing, such as an attachment or a bank file, is not an export. The journal is. */
const isExport = ({ method, path, returns }: Route): boolean =>
  method === 'get' && returns.isDownload === true && (path.endsWith('/export') || !path.includes(':'));

/** Gives the values that a path has for a pattern's parameters, or null if it does not fit the pattern. */
function paramsIn(path: string, pattern: string): Record<string, string> | null {
  const match = new RegExp(`^${pattern.replace(/:(\w+)/g, '(?<$1>[^/?#]+)')}$`).exec(path);
  try {
    return (
      match &&
      Object.fromEntries(
        Object.entries(match.groups ?? {}).map(([name, value]) => [name, decodeURIComponent(value)]),
      )
    );
  } catch {
    // A stray percent sign makes it no path at all.
    return null;
  }
}

function sourceOf(route: Route, path: string, params: unknown): Source {
  const queryShape = route.query ?? NOTHING;
  const parameters = queryShape.json({}).properties as Partial<Record<string, { enum?: string[] }>>;
  return {
    path,
    formats: parameters.format?.enum ?? [],
    takesPeriod: 'from' in parameters && 'to' in parameters,
    whyCannotRead: (actor) => whyCannotUse(route, actor),
    open: async (call, given) => {
      refuseIf(whyCannotUse(route, call.actor));
      // The query is written as a URL and read back, so that it means just what it does in a download.
      const asInUrl = parseQuery(new URLSearchParams(parametersOf(given)).toString());
      const query = validOrRefuse(queryShape, asInUrl, 'query');
      return route.returns.render(await route.handle(call, { params, query, body: {} }), call) as Download;
    },
  };
}

/** Lists every export. A path may have parameters, such as `:dealerCode`, that a report must fill in. */
export const allSources = (routes: Route[]): Source[] =>
  routes.filter(isExport).map((route) => sourceOf(route, withoutExport(route.path), {}));

export const sourceFinder =
  (routes: Route[]): FindSource =>
  (given) => {
    const path = withoutExport(given);
    for (const route of routes.filter(isExport)) {
      const params = paramsIn(path, withoutExport(route.path));
      const checked = params && validate(route.params ?? NOTHING, params, 'query');
      if (checked && !checked.errors) return sourceOf(route, path, checked.value);
    }
    return null;
  };
