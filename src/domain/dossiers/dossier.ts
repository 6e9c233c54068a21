import type { Flag } from '../claims/flag.ts';
import type { Revision } from '../forms/revisions.ts';
import type { Person } from '../people/user.ts';
import type { Recovery } from '../recoveries/recovery.ts';
import type { ClaimRequest } from '../requests/request.ts';
import type { TrailEntry } from '../requests/trail.ts';
import type { FieldDefinition } from '../workflows/own-fields.ts';
import type { DossierFile } from './files.ts';

/** All that one reader may see of a claim, as it stood at one instant. */
export interface Dossier {
  request: ClaimRequest & { flags: Flag[]; fieldDefinitions: FieldDefinition[] };
  /** Forms from before this instant came from a file, and were not submitted here. */
  importedAt: Date | null;
  revisions: Revision[];
  /** The claim's recoveries that were approved, oldest first. */
  recoveries: Recovery[];
  files: DossierFile[];
  /** Reads the trail anew at each call, a page at a time, because a long one would fill the memory. */
  readTrail: () => AsyncIterable<TrailEntry[]>;
  /** One sentence for each thing that should be in the dossier and is not, or that has been altered. */
  gaps: string[];
  reader: Person;
  madeAt: Date;
}
