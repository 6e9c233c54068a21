/** Every kind of job, with what it does in words for an administrator. */
export const JOB_PURPOSES = {
  'dispatch-events': 'Passing on events',
  'number-changes': 'Adding to the change feed',
  'refresh-kpis': 'Counting the KPIs',
  'check-deadlines': 'Watching deadlines',
  'deliver-messages': 'Sending mail and webhook calls',
  'expire-budgets': 'Expiring budgets',
  'grant-earnings': 'Granting earnings that waited for money',
  'advance-runs': 'Working through payment runs',
  'close-periods': 'Booking the accruals of a close',
  'send-links': 'Sending sign-in links',
  'gather-digests': 'Gathering daily mail',
  'start-reports': 'Starting scheduled reports',
  'read-receipts': 'Reading receipts',
  'rename-dealers': "Giving claims their dealers' new names",
  'rebuild-kpis': 'Rebuilding the KPIs at night',
  'sweep-stray-files': 'Removing stray files at night',
} as const;

export type JobName = keyof typeof JOB_PURPOSES;

export const JOB_NAMES = Object.keys(JOB_PURPOSES) as JobName[];
