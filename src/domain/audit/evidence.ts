// The audit reads only trails and ledgers, and has its own types for them. It may import nothing from the rest of
// the source, so that a mistake in a business rule is not repeated by the code that checks it. The numbers of the
// controls are those in docs/controls.md.

export interface Entry {
  sequence: number;
  type: string;
  actor: { userId: string } | null;
  onBehalfOf: { userId: string } | null;
  level: { levelId: string; levelName: string } | null;
  details: object;
}

export interface LedgerEntry {
  kind: string;
  amountPaise: number;
}

export interface LevelRecord {
  levelId: string;
  stepAction: string;
  stepPersona: string | null;
  quorum: number;
  approverIds: string[];
  totalOverPaise: number | null;
  sourceLevelId: string | null;
}

/** What the first entry of a trail says about the request. */
export interface Opening {
  templateType: string;
  initiatorId: string;
  levels: LevelRecord[];
  sharePercent?: number;
  capPaise?: number | null;
  /** How far a claim had got before it was imported. */
  progress?: {
    levelsPassed: number;
    proposedPaise: number | null;
    approvedPaise: number;
    spentPaise: number | null;
  };
}

export interface Violation {
  control: 1 | 2 | 3 | 4 | 5 | 6;
  /** The entry that should have been refused. */
  sequence: number;
  message: string;
}
