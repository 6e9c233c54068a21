import { TEMPLATE_TYPES, WEEKDAYS } from '../../../models/vocabulary.ts';
import type { Template } from '../../domain/workflows/template.ts';
import { boolean } from '../../platform/shapes/fields.ts';
import { list, nullable, object, oneOf, optional } from '../../platform/shapes/shape.ts';
import { count, instant, person, plainView, string, view } from '../routing/views.ts';
import { levelDefinitionFields, presentLevelDefinition } from './present.ts';

/** Its `levels` can be sent back as they are, to save the next version. */
export const templateView = view(
  'Template',
  object({
    templateCode: string,
    version: count,
    name: string,
    templateType: oneOf(TEMPLATE_TYPES),
    levels: list(
      object({ ...levelDefinitionFields, emails: optional(list(string)), initiatorManager: boolean }),
    ),
    savedAt: instant,
    savedBy: nullable(person),
  }),
  ({ templateCode, version, name, templateType, levels, savedAt, savedBy }: Template) => ({
    templateCode,
    version,
    name,
    templateType,
    savedAt,
    savedBy,
    levels: levels.map((level) => ({
      ...presentLevelDefinition(level),
      emails: level.emails.length > 0 ? level.emails : undefined,
      initiatorManager: level.initiatorManager,
    })),
  }),
);

export const calendarView = plainView('Calendar', {
  timeZone: string,
  workingDays: list(oneOf(WEEKDAYS)),
  start: string,
  end: string,
  holidays: list(object({ date: string, name: nullable(string) })),
});
