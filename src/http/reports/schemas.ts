import Joi from 'joi';
import { REPORT_PERIODS } from '../../../models/vocabulary.ts';
import { LIMITS } from '../../domain/limits.ts';
import type { ReportQuery } from '../../domain/reports/report.ts';
import { email, text } from '../../platform/shapes/fields.ts';
import {
  described,
  list,
  maybe,
  oneOf,
  optional,
  withDefault,
  type Shape,
} from '../../platform/shapes/shape.ts';

const scalars = [Joi.string(), Joi.number(), Joi.boolean()];

const values = [
  ...scalars,
  Joi.array()
    .items(...scalars)
    .min(1),
];

const parameter = Joi.alternatives(...values, Joi.object().pattern(Joi.string(), values).min(1));

/** Any name passes here. The export's own schema then checks names and values. */
export const reportQuery: Shape<ReportQuery> = {
  joi: Joi.object().pattern(Joi.string(), parameter).required(),
  json: () => ({ type: 'object', description: 'The parameters of the export, without `format`' }),
};

export const sourcePath = described(
  text(LIMITS.nameLength),
  'A path that has an export, such as `/kpis/budget-vs-actual`',
);

export const reportFields = {
  name: text(LIMITS.nameLength),
  source: sourcePath,
  query: optional(reportQuery),
  period: described(maybe(oneOf(REPORT_PERIODS)), 'Sets `from` and `to` anew for each sending'),
  format: described(withDefault(text(LIMITS.codeLength), 'csv'), 'One that the export offers'),
  cron: described(text(LIMITS.nameLength), 'Minute, hour, day, month and weekday, in TIME_ZONE'),
  recipients: described(list(email, { min: 1, max: LIMITS.reportRecipients, unique: true }), 'Active staff'),
};
