import { can, type Permission } from '../../src/domain/access/permissions.ts';
import { LIMITS } from '../../src/domain/limits.ts';
import type { User } from '../../src/domain/people/user.ts';
import { SetupError } from '../../src/platform/setup-error.ts';
import { createApiKey, listCredentials, revokeCredential } from '../../src/services/access/credentials.ts';
import { existingUser, signInLinkFor, tokenFor } from '../../src/services/access/tokens.ts';
import type { AppContext } from '../../src/services/context.ts';
import { ERP_EMAIL, PEOPLE } from './company.ts';
import { callAs } from './timeline.ts';

const ERP_KEY_NAME = 'Demo ERP';
const ERP_PERMISSIONS: Permission[] = [
  'changes.read',
  'claims.read',
  'requests.read',
  'requests.readAll',
  'directory.read',
  'budgets.read',
  'programmes.read',
  'purchases.write',
  'kpis.read',
  'payments.read',
  'runs.read',
  'journal.read',
];

/** Gives null for someone who was deactivated while trying the demo, or whom an older demo did not have. */
const userIfActive = (context: AppContext, email: string): Promise<User | null> =>
  existingUser(context, email).catch((error: unknown) => {
    if (error instanceof SetupError) return null;
    throw error;
  });

/** A key can be shown only when it is made, so each start replaces the one before. */
async function newErpKey(context: AppContext): Promise<string | null> {
  const erp = await callAs(context, ERP_EMAIL);
  for (const key of (await listCredentials(erp, 'API_KEY', { limit: LIMITS.apiKeys })).items)
    if (key.name === ERP_KEY_NAME) await revokeCredential(erp, 'API_KEY', key.credentialId);
  const permissions = ERP_PERMISSIONS.filter((permission) => can(erp.actor, permission));
  return (await createApiKey(erp, { name: ERP_KEY_NAME, days: 90, readOnly: false, permissions })).token;
}

export async function whatToTry(context: AppContext): Promise<string> {
  const { PUBLIC_URL, DATA_DIR, PORT, ADMIN_EMAIL } = context.config;
  const curl = (secret: string, path: string): string =>
    `  curl -g -H "Authorization: Bearer $${secret}" '${PUBLIC_URL}/api/v1/${path}'`;
  const lines = [
    `\nThe demo is ready at ${PUBLIC_URL}. All its people and claims are invented. Ctrl-C stops it.\n`,
    'Open the console as one of these people. A browser is one person at a time, and the links last 15 minutes:\n',
  ];
  for (const [part, email] of Object.entries({ ...PEOPLE, administrator: ADMIN_EMAIL })) {
    const user = await userIfActive(context, email);
    if (user) lines.push(`  The ${part}, ${email}\n  ${signInLinkFor(context, user)}\n`);
  }
  const manager = await userIfActive(context, PEOPLE.manager);
  if (manager)
    lines.push(
      `Or call the API as the manager; ${PUBLIC_URL}/docs describes it:\n`,
      `  TOKEN=${tokenFor(context, manager)}`,
      curl('TOKEN', 'dealer-claims?region=South&utilizedBudget[gt]=50000&limit=3'),
      curl('TOKEN', 'kpis/budget-vs-actual?groupBy=region'),
    );
  if (await userIfActive(context, ERP_EMAIL))
    lines.push(
      '\nOr as the ERP, which reads, and records purchases. Its key lasts until the next start:\n',
      `  ERP_KEY=${(await newErpKey(context)) ?? ''}`,
      curl('ERP_KEY', 'changes?limit=3'),
    );
  const program = process.env.npm_lifecycle_event === 'demo' ? 'npm run -s token --' : 'npx claimflow token';
  lines.push(
    `\nTo start afresh, stop the demo and delete ${DATA_DIR}.`,
    `For a new link:  DATA_DIR='${DATA_DIR}' PORT=${PORT} ${program} ${PEOPLE.manager} --link\n`,
  );
  return lines.join('\n');
}
