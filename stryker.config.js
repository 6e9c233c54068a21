// Mutates the rules about rights, money, budgets, settlement, payments and the journal, and runs only the pure tests against them.
// Stryker 9 is its last release for Node 20, and it cannot run mocha 12.
export default {
  mutate: [
    'src/domain/workflows/{rights,separation,participants,handover,decisions}.ts',
    'src/domain/requests/{commands,request}.ts',
    'src/domain/money.ts',
    'src/domain/forms/{form,line-decisions}.ts',
    'src/domain/claims/{budget-tracking,overrun,reviews}.ts',
    'src/domain/budgets/*.ts',
    'src/domain/settlement/*.ts',
    'src/domain/payments/*.ts',
    'src/domain/recoveries/*.ts',
    'src/domain/journal/*.ts',
    'src/domain/periods/*.ts',
    'src/domain/tax/{tds,taxpayer,withholding,upgrade}.ts',
  ],
  testRunner: 'mocha',
  testRunnerNodeArgs: ['--import=tsx'],
  mochaOptions: { spec: ['test/domain/*.test.ts'], 'no-config': true },
  ignorePatterns: ['dist', '.data*'],
  reporters: ['clear-text', 'progress-append-only'],
  clearTextReporter: { reportTests: false, logTests: false },
  thresholds: { high: 95, low: 90, break: 90 },
};
