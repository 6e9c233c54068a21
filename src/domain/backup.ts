/**
 * One record of a backup. A document that changed while it was being copied is later named in `outdatedIds`,
 * and comes once more with `isFinal` unless it was deleted.
 */
export type BackupRecord =
  { collection: string; document: object; isFinal?: true } | { collection: string; outdatedIds: unknown[] };

export interface BackupBatch {
  collection: string;
  documents: object[];
}
