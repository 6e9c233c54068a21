const forbid = (name, from, to) => ({ name, severity: 'error', from, to });
const library = (names) => `node_modules/(${names})/`;

module.exports = {
  forbidden: [
    forbid('no-cycles', {}, { circular: true }),
    forbid('everything-resolves', {}, { couldNotResolve: true }),
    forbid('models-import-no-layer', { path: '^models' }, { path: '^(src/(?!domain)|jobs|scripts)' }),
    forbid(
      'models-take-only-types-from-the-domain',
      { path: '^models' },
      { path: '^src/domain', dependencyTypesNot: ['type-only'] },
    ),
    forbid(
      'the-engine-knows-no-money',
      { path: '^src/domain/workflows' },
      { path: '^src/domain/(claims|budgets|settlement|forms|money)' },
    ),
    forbid('the-audit-shares-no-code', { path: '^src/domain/audit/' }, { pathNot: '^src/domain/audit/' }),
    forbid(
      'the-rules-do-not-use-the-audit',
      { path: '^src/domain/(?!audit/)' },
      { path: '^src/domain/audit/' },
    ),
    forbid('vocabulary-imports-nothing', { path: '^models/vocabulary' }, { pathNot: '^models/vocabulary/' }),
    forbid('src-is-below-jobs', { path: '^src' }, { path: '^(jobs|scripts)' }),
    forbid('jobs-are-below-scripts', { path: '^jobs' }, { path: '^scripts' }),
    forbid('http-goes-through-services', { path: '^src/http' }, { path: '^src/store' }),
    forbid('services-are-below-http', { path: '^src/services' }, { path: '^src/http' }),
    forbid('store-is-below-services', { path: '^src/store' }, { path: '^src/(http|services)' }),
    forbid('tools-know-no-layer', { path: '^src/(files|platform)' }, { path: '^src/(http|services|store)' }),
    forbid(
      'domain-is-pure',
      { path: '^src/domain' },
      {
        pathNot: [
          '^(src/domain|models/vocabulary)',
          library('luxon'),
          library('cron-parser'),
          library('fastest-levenshtein'),
        ],
      },
    ),
    forbid(
      'only-store-knows-mongoose',
      { path: '^(src|jobs|scripts)', pathNot: '^src/store' },
      { path: [library('mongoose'), '^models/(?!vocabulary)'], dependencyTypesNot: ['type-only'] },
    ),
    forbid('only-jobs-know-bullmq', { path: '^(src|scripts)' }, { path: library('bullmq') }),
    forbid(
      'console-uses-the-api-only',
      { path: '^src/console' },
      { path: '^(src/(?!console)|models)', dependencyTypesNot: ['type-only'] },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default', 'types'],
    },
  },
};
