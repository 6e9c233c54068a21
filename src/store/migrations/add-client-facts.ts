import type { Db } from '../database/db.ts';
import { NO_TIME_LIMIT } from '../database/time-limits.ts';

const UNLIMITED = { ...NO_TIME_LIMIT, readConcern: 'local' } as const;

/** A save puts these facets first, and `verify` compares the order. */
const PREPEND_FACETS = [
  {
    $set: {
      facets: {
        $concatArrays: [
          '$$new.facets',
          { $filter: { input: '$facets', cond: { $not: { $in: ['$$this', '$$new.facets'] } } } },
        ],
      },
    },
  },
];

/** Format 5 says when each request last changed, and lists it under its template and an express priority. */
export async function addClientFacts({ driver }: Db): Promise<void> {
  const { workflows, claims, trail } = driver;
  const lastChanges = [
    { $match: { staffOnly: false } },
    { $group: { _id: '$requestId', updatedAt: { $top: { sortBy: { sequence: -1 }, output: '$at' } } } },
    { $merge: { into: workflows.collectionName, whenNotMatched: 'discard' } },
  ];
  await trail.aggregate(lastChanges, { ...UNLIMITED, allowDiskUse: true }).toArray();
  const copies = [
    { $project: { updatedAt: 1 } },
    { $merge: { into: claims.collectionName, whenNotMatched: 'discard' } },
  ];
  await workflows.aggregate(copies, UNLIMITED).toArray();

  const ofTemplate = { $cond: ['$template', [{ $concat: ['template:', '$template.templateCode'] }], []] };
  const ofPriority = { $cond: [{ $eq: ['$priority', 'EXPRESS'] }, ['express'], []] };
  for (const [{ collectionName: into }, facets] of [
    [workflows, { $concatArrays: [ofPriority, ofTemplate] }],
    [claims, ofTemplate],
  ] as const) {
    const stages = [
      { $project: { facets } },
      { $match: { facets: { $ne: [] } } },
      { $merge: { into, whenMatched: PREPEND_FACETS, whenNotMatched: 'discard' } },
    ];
    await workflows.aggregate(stages, UNLIMITED).toArray();
  }
}
