import { inventClaims } from '../../scripts/samples/claims.ts';
import { numbered, SAMPLE_DEALERS } from '../../scripts/samples/people.ts';
import { seeded } from '../../scripts/samples/random.ts';
import { openClaimFile } from '../../src/files/claims/claim-file.ts';
import { bytesSource } from '../../src/files/input/source.ts';
import { existingUser, tokenFor } from '../../src/services/access/tokens.ts';
import { importClaims } from '../../src/services/imports/claims.ts';
import { shard } from '../../src/services/installation/installation.ts';
import { seedDealers } from '../../src/services/people/roster.ts';
import { clientFor, pluck } from '../support/client.ts';
import { scratchFolder } from '../support/commands.ts';
import { emailOf, startApi } from '../support/service.ts';
import { startShardedCluster } from '../support/sharded-cluster.ts';

// Prints how many index keys a page examines on one, two and four shards, with the same invented claims.
const CLAIMS = 20_000;
const QUERIES = {
  'Newest claims': '',
  'South, over 50,000': 'region=South&utilizedBudget[gt]=50000',
  'One dealer': `dealerCode=${SAMPLE_DEALERS[0].dealerCode}`,
  'South, over 300,000': 'region=South&utilizedBudget[gt]=300000',
};

async function keysOn(shardCount) {
  const stops = [];
  try {
    const { uri } = await startShardedCluster(scratchFolder(), (stop) => stops.push(stop), shardCount);
    const { url, context, stop } = await startApi({ DATA_DIR: scratchFolder(), MONGODB_URI: uri });
    stops.push(stop);
    await shard(context);
    await seedDealers(context, numbered(SAMPLE_DEALERS), { mayWrite: true });
    const claims = inventClaims(seeded(1), {
      count: CLAIMS,
      dealerCodes: pluck(SAMPLE_DEALERS, 'dealerCode'),
      initiatorEmails: [emailOf('admin')],
      since: new Date('2024-01-01'),
      before: new Date('2026-01-01'),
    });
    const file = Buffer.from([...claims].map((claim) => JSON.stringify(claim)).join('\n'));
    await importClaims(context, await openClaimFile(bytesSource(file), { zone: context.config.TIME_ZONE }));
    const admin = clientFor(url, tokenFor(context, await existingUser(context, emailOf('admin'))));
    const keys = {};
    for (const [name, query] of Object.entries(QUERIES))
      keys[name] = (await admin.page(`/dealer-claims?explain=true&${query}`)).meta.explain.keysExamined;
    return keys;
  } finally {
    for (const stop of stops.reverse()) await stop();
  }
}

const table = {};
for (const shardCount of [1, 2, 4]) table[`${shardCount} shards`] = await keysOn(shardCount);
console.table(table);
