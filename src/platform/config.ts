import { resolve } from 'node:path';
import Joi from 'joi';
import { IANAZone } from 'luxon';
import type { EmailSignIn } from '../domain/access/email-link.ts';
import { LIMITS } from '../domain/limits.ts';
import { gstinError } from '../domain/people/gstin.ts';
import { publicKeysIn } from './public-keys.ts';
import { SetupError } from './setup-error.ts';

/** Each setting has the name of its environment variable. docs/settings.md describes them. */
export interface Config {
  PORT: number;
  HOST: string;
  PUBLIC_URL: string;
  DATA_DIR: string;
  MONGODB_URI?: string;
  REDIS_URL?: string;
  REDIS_PREFIX: string;
  ADMIN_EMAIL: string;
  TIME_ZONE: string;
  FINANCIAL_YEAR_START_MONTH: number;
  COMPANY_GSTIN?: string;
  GST_RATES: number[];
  COMPANY_NAME?: string;
  PAYMENT_TERMS_DAYS: number;
  JWT_SECRET?: string;
  TOKEN_HOURS: number;
  SESSION_HOURS: number;
  EMAIL_SIGN_IN: EmailSignIn;
  RATE_LIMIT_PER_MINUTE: number;
  PUBLIC_RATE_LIMIT_PER_MINUTE: number;
  TRUST_PROXY: number;
  CORS_ORIGINS: string[];
  QUERY_TIMEOUT_MS: number;
  ATTACHMENT_MAX_BYTES: number;
  STALLED_CLIENT_SECONDS: number;
  SHUTDOWN_SECONDS: number;
  LOG_LEVEL: string;
  METRICS_TOKEN?: string;
  SMTP_URL?: string;
  SMTP_OAUTH_TOKEN_URL?: string;
  SMTP_OAUTH_CLIENT_ID?: string;
  SMTP_OAUTH_CLIENT_SECRET?: string;
  SMTP_OAUTH_REFRESH_TOKEN?: string;
  SMTP_OAUTH_SCOPE?: string;
  MAIL_FROM: string;
  WEBHOOK_ALLOW_PRIVATE: boolean;
  OIDC_ISSUER?: string;
  OIDC_AUDIENCE?: string;
  OIDC_CLIENT_ID?: string;
  OIDC_CLIENT_SECRET?: string;
  OIDC_TRUST_EMAIL: boolean;
  OIDC_ALLOWED_DOMAINS: string[];
  OIDC_KNOWN_USERS_ONLY: boolean;
  KPI_REST_MS: number;
  RECEIPT_READERS: number;
  EINVOICE_PUBLIC_KEY: string[];
  LLM_BASE_URL?: string;
  LLM_MODEL?: string;
  LLM_API_KEY?: string;
  LLM_TIMEOUT_MS: number;
}

const checked = (errorOf: (value: string) => string | null, base = Joi.string()): Joi.StringSchema =>
  base.custom((value: string, helpers) => {
    const problem = errorOf(value);
    return problem === null ? value : helpers.message({ custom: `{#label} ${problem}` });
  });

const startingWith = (...schemes: string[]): Joi.StringSchema =>
  checked((url) =>
    schemes.some((scheme) => url.startsWith(`${scheme}://`))
      ? null
      : `must start with ${schemes.join(':// or ')}://`,
  );

const webUrl = Joi.string().uri({ scheme: ['http', 'https'] });
const integer = (min: number, max: number, fallback: number): Joi.NumberSchema =>
  Joi.number().integer().min(min).max(max).default(fallback);

const flag = Joi.boolean().truthy('1').falsy('0').default(false);

const partsOf = (value: string): string[] =>
  value
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((part) => part.replace(/^@|\/$/g, ''));

const listOf = (isFit: (part: string) => boolean, what: string): Joi.StringSchema =>
  checked((value) => (partsOf(value).every(isFit) ? null : `must be ${what}`))
    .custom((value: unknown) => partsOf(String(value)))
    .default([]);

export const isSafeForSecrets = (url: string): boolean =>
  /^(https:\/\/|http:\/\/(127(\.\d+){3}|localhost|\[::1\])(:\d+)?(\/|$))/.test(url);

const urlForSecrets = checked(
  (url) => (isSafeForSecrets(url) ? null : 'must use https, unless it is on loopback'),
  webUrl,
);

const SETTINGS: Record<keyof Config, Joi.Schema> = {
  PORT: integer(0, 65_535, 3000),
  HOST: Joi.string().hostname().default('127.0.0.1'),
  PUBLIC_URL: webUrl.replace(/\/+$/, ''),
  DATA_DIR: Joi.string().default('.data'),
  MONGODB_URI: startingWith('mongodb', 'mongodb+srv'),
  REDIS_URL: startingWith('redis', 'rediss'),
  REDIS_PREFIX: checked((prefix) =>
    /^[\w{}-]+$/.test(prefix) ? null : 'may hold only letters, digits, - and _',
  ).default('claimflow'),
  ADMIN_EMAIL: Joi.string().lowercase().email({ tlds: false }).default('admin@example.com'),
  TIME_ZONE: checked((zone) =>
    IANAZone.isValidZone(zone) ? null : 'must be an IANA zone, such as Asia/Kolkata',
  ).default('Asia/Kolkata'),
  FINANCIAL_YEAR_START_MONTH: integer(1, 12, 4),
  COMPANY_GSTIN: checked(gstinError, Joi.string().uppercase()),
  GST_RATES: checked((rates) =>
    /^\d{1,2}(\.\d{1,2})?(, *\d{1,2}(\.\d{1,2})?)*$/.test(rates) ? null : 'must be percentages, such as 5,18',
  )
    .custom((rates: unknown) => String(rates).split(',').map(Number))
    .default([0, 5, 12, 18, 28, 40]),
  COMPANY_NAME: Joi.string().max(140),
  PAYMENT_TERMS_DAYS: integer(0, 366, 30),
  JWT_SECRET: Joi.string().min(32),
  TOKEN_HOURS: integer(1, 24 * 366, 12),
  SESSION_HOURS: integer(1, 24 * LIMITS.sessionDays, 24 * 7),
  EMAIL_SIGN_IN: Joi.string().lowercase().valid('off', 'dealers', 'all').default('off'),
  RATE_LIMIT_PER_MINUTE: integer(0, 1e9, 6000),
  PUBLIC_RATE_LIMIT_PER_MINUTE: integer(0, 1e9, 300),
  TRUST_PROXY: checked((count) =>
    /^(\d|true|false)$/i.test(count) ? null : 'must be the number of proxies in front, or true for one',
  )
    .custom((count: unknown) => (/true/i.test(String(count)) ? 1 : Number(count) || 0))
    .default(0),
  CORS_ORIGINS: listOf(
    (origin) => origin === '*' || URL.parse(origin)?.origin === origin,
    'origins, such as https://portal.maker.example',
  ),
  QUERY_TIMEOUT_MS: integer(1, 600_000, 4000),
  ATTACHMENT_MAX_BYTES: integer(1, 1e9, 10 * 1024 * 1024),
  STALLED_CLIENT_SECONDS: integer(1, 600, 30),
  SHUTDOWN_SECONDS: integer(1, 600, 15),
  LOG_LEVEL: Joi.string().valid('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent').default('info'),
  METRICS_TOKEN: Joi.string().min(16),
  SMTP_URL: startingWith('smtp', 'smtps'),
  SMTP_OAUTH_TOKEN_URL: urlForSecrets,
  SMTP_OAUTH_CLIENT_ID: Joi.string(),
  SMTP_OAUTH_CLIENT_SECRET: Joi.string(),
  SMTP_OAUTH_REFRESH_TOKEN: Joi.string(),
  SMTP_OAUTH_SCOPE: Joi.string(),
  MAIL_FROM: Joi.string().default('Claimflow <claimflow@localhost>'),
  WEBHOOK_ALLOW_PRIVATE: flag,
  OIDC_ISSUER: urlForSecrets,
  OIDC_AUDIENCE: Joi.string(),
  OIDC_CLIENT_ID: Joi.string(),
  OIDC_CLIENT_SECRET: Joi.string(),
  OIDC_TRUST_EMAIL: flag,
  OIDC_ALLOWED_DOMAINS: listOf(
    (domain) => /^[\w-]+(\.[\w-]+)+$/.test(domain),
    'domains, such as maker.example',
  ),
  OIDC_KNOWN_USERS_ONLY: flag,
  KPI_REST_MS: integer(0, 60_000, 150),
  RECEIPT_READERS: integer(0, 8, 2),
  EINVOICE_PUBLIC_KEY: checked((given) =>
    publicKeysIn(given).length > 0
      ? null
      : 'must be RSA public keys or certificates in PEM, or the path of a file of them',
  )
    .custom((given: string) => publicKeysIn(given))
    .default([]),
  LLM_BASE_URL: webUrl.replace(/\/+$/, ''),
  LLM_MODEL: Joi.string(),
  LLM_API_KEY: Joi.string(),
  LLM_TIMEOUT_MS: integer(1, 600_000, 30_000),
};

export const SETTING_NAMES = Object.keys(SETTINGS);

const schema = Joi.object<Omit<Config, 'PUBLIC_URL'> & { PUBLIC_URL?: string }>(SETTINGS).prefs({
  abortEarly: false,
  errors: { wrap: { label: false } },
});

const NEEDS: [setting: keyof Config, anyOf: (keyof Config)[]][] = [
  ['OIDC_ISSUER', ['OIDC_AUDIENCE', 'OIDC_CLIENT_ID']],
  ['OIDC_AUDIENCE', ['OIDC_ISSUER']],
  ['OIDC_CLIENT_ID', ['OIDC_ISSUER']],
  ['OIDC_CLIENT_SECRET', ['OIDC_CLIENT_ID']],
  ['SMTP_OAUTH_TOKEN_URL', ['SMTP_URL']],
  ['SMTP_OAUTH_TOKEN_URL', ['SMTP_OAUTH_CLIENT_ID']],
  ['SMTP_OAUTH_TOKEN_URL', ['SMTP_OAUTH_CLIENT_SECRET']],
  ['SMTP_OAUTH_TOKEN_URL', ['SMTP_OAUTH_REFRESH_TOKEN', 'SMTP_OAUTH_SCOPE']],
  ['SMTP_OAUTH_CLIENT_ID', ['SMTP_OAUTH_TOKEN_URL']],
  ['LLM_BASE_URL', ['LLM_MODEL']],
];

export function localUrl(host: string, port: number): string {
  const name = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return `http://${name.includes(':') ? `[${name}]` : name}:${port}`;
}

/** Gives the path of PUBLIC_URL, such as `/claims`, or nothing. */
export const pathPrefixOf = ({ PUBLIC_URL }: Config): string =>
  new URL(PUBLIC_URL).pathname.replace(/\/$/, '');

/** Names every problem at once. An empty variable counts as unset. */
export function readConfig(env: NodeJS.ProcessEnv): Config {
  const given = Object.fromEntries(
    SETTING_NAMES.flatMap((name) => (env[name]?.trim() ? [[name, env[name].trim()]] : [])),
  );
  const result = schema.validate(given);
  const problems = [
    ...(result.error?.details.map(({ message }) => message) ?? []),
    ...NEEDS.filter(([name, anyOf]) => name in given && !anyOf.some((other) => other in given)).map(
      ([name, anyOf]) => `${name} needs ${anyOf.join(' or ')} too`,
    ),
    ...(/^(dealers|all)$/i.test(given.EMAIL_SIGN_IN ?? '') && !given.SMTP_URL
      ? ['EMAIL_SIGN_IN needs SMTP_URL too']
      : []),
  ];
  if (result.error || problems.length > 0)
    throw new SetupError(`Correct these settings:\n${problems.map((problem) => `  ${problem}`).join('\n')}`);
  const { value } = result;
  return {
    ...value,
    DATA_DIR: resolve(value.DATA_DIR),
    PUBLIC_URL: value.PUBLIC_URL ?? localUrl(value.HOST, value.PORT),
  };
}
