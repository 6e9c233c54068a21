/**
 * One record of a backup. The database may change during a backup. If a document changes after it was copied, a
 * later record lists its id in `outdatedIds`, and its new content follows with `isFinal`, unless it was deleted.
 */
export type BackupRecord =
  { collection: string; document: object; isFinal?: true } | { collection: string; outdatedIds: unknown[] };

export interface BackupBatch {
  collection: string;
  documents: object[];
}
