import type { Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';
import { templateVersion } from '../workflows/templates.ts';

/** Format 5 marks a draft's levels that are for the initiator's manager. Of an older draft, only its template tells. */
export async function addManagerLevels(db: Db): Promise<void> {
  const { workflows } = db.driver;
  const drafts = workflows.find({ status: 'DRAFT' }, { hint: '_id_', ...NO_TIME_LIMIT });
  for await (const { _id, template, approvalLevels } of drafts) {
    const source = template && (await templateVersion(db, template.templateCode, template.version));
    const fromTemplate = approvalLevels.filter(({ origin }) => origin === 'TEMPLATE');
    for (const [position, level] of fromTemplate.entries())
      if (source?.levels[position]?.initiatorManager)
        await workflows.updateOne(
          { _id },
          { $set: { [`approvalLevels.${approvalLevels.indexOf(level)}.followsManager`]: true } },
        );
  }
}
