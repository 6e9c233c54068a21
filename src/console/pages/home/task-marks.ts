import type { Task } from '../../api/types.ts';
import { words } from '../../format.ts';
import { draftOfTurn, useHasDraft } from '../../hooks/stored.ts';

/** A reason to open a request before approving it. */
export interface Mark {
  label: string;
  /** What approving it from the list would do. It must be accepted first. */
  caution?: string;
}

const UNDOES_CUT: Mark = {
  label: 'Undoes an earlier cut',
  caution: 'It was cut before and has been sent again for more. Approving it here undoes the cut.',
};

const HAS_DRAFT: Mark = {
  label: 'Your unsent draft',
  caution: 'You typed a decision on its page and have not sent it. Approving it here ignores what you typed.',
};

export function useMarks(): (task: Task) => Mark[] {
  const hasDraft = useHasDraft();
  return ({ kind, flags, undoesCut, levelId, levelStartedAt }) => [
    ...flags.map((flag) => ({ label: words(flag) })),
    ...(undoesCut ? [UNDOES_CUT] : []),
    ...(kind === 'REVIEW' && levelId && hasDraft(draftOfTurn(levelId, levelStartedAt)) ? [HAS_DRAFT] : []),
  ];
}
