/**
 * One record of a backup. The database may change during a backup. If a document changes after it was copied, a
 * later record lists its id in `outdatedIds`, and its new content follows with `isFinal`, unless it was deleted.
 * From format 5 on, one record gives the instant that the backup holds.
 */
export type BackupRecord =
  | { collection: string; document: object; isFinal?: true }
  | { collection: string; outdatedIds: unknown[] }
  | { instant: Date };

export interface BackupBatch {
  collection: string;
  documents: object[];
}
