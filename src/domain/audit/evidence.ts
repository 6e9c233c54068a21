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
  /** The data format under whose rules it was made. */
  format?: number;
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
  /** Is paid in place of a share, as far as the costs reach. */
  fixedAmountPaise?: number;
  /** Set if the claim draws on a programme's money without its rules. */
  bypassedProgrammeCode?: string;
  /** How far a claim had got before it was imported. */
  progress?: {
    levelsPassed: number;
    proposedPaise: number | null;
    approvedPaise: number;
    spentPaise: number | null;
  };
}

/** What the first entry says about a claim that was imported as approved. */
export interface ImportedOutcome {
  initiatorId: string;
  dealerId: string;
  payablePaise: number;
  wasPaid: boolean;
}

export interface Violation {
  control: 1 | 2 | 3 | 4 | 5 | 6;
  /** The entry that should have been refused. */
  sequence: number;
  message: string;
  /** True if it happened before a release enforced this part of the control. */
  predatesRule?: boolean;
}

/** A control's number and what is wrong, or false if all is well. */
export type Check =
  [control: Violation['control'], message: string, more?: Pick<Violation, 'predatesRule'>] | false;
