// Percentiles cannot be added up, but histograms can. So durations are counted in bins of seconds, rounded to
// three significant digits. Only the bins in use are kept, since most approvers use few.

/** Each entry holds a bin in its high bits and a count in the rest. A bin may have several entries. */
export type Histogram = number[];

const COUNT_BITS = 18;
const MAX_COUNT = 2 ** COUNT_BITS - 1;
const BINS = 2 ** 13;
const BINS_PER_DECADE = 900;

/** Rounds a duration to that of its bin. */
export const binnedMs = (ms: number): number => 1000 * Number(Math.round(ms / 1000).toPrecision(3));

function binOf(ms: number): number {
  const seconds = binnedMs(ms) / 1000;
  const decade = Math.max(0, String(seconds).length - 3);
  return BINS_PER_DECADE * decade + seconds / 10 ** decade;
}

function msOf(bin: number): number {
  const decade = Math.max(0, Math.floor((bin - 100) / BINS_PER_DECADE));
  return 1000 * (bin - BINS_PER_DECADE * decade) * 10 ** decade;
}

export const entryFor = (ms: number): number => (binOf(ms) << COUNT_BITS) | 1;

/** Sorts and merges the entries, so that the same durations always give the same histogram. */
export function compacted(histogram: Histogram): Histogram {
  if (histogram.length < 2) return histogram;
  const entries: Histogram = [];
  for (const entry of Uint32Array.from(histogram).sort()) {
    const bin = entry >>> COUNT_BITS;
    const last = entries.at(-1) ?? 0;
    let count = entry & MAX_COUNT;
    if (last >>> COUNT_BITS === bin) count += (entries.pop() ?? 0) & MAX_COUNT;
    for (; count > 0; count -= MAX_COUNT) entries.push((bin << COUNT_BITS) | Math.min(count, MAX_COUNT));
  }
  return entries;
}

// This buffer is reused, because a report needs a percentile for each of thousands of approvers.
const counts = new Float64Array(BINS);

/**
 * Gives a percentile of all these histograms together: the shortest binned duration such that at least `percent`
 * per cent of the durations are no longer.
 */
export function percentileMs(histograms: Iterable<ArrayLike<number>>, percent: number): number {
  let total = 0;
  let bin = 0;
  for (const histogram of histograms)
    for (let position = 0, length = histogram.length; position < length; position++) {
      const entry = histogram[position] ?? 0;
      const at = entry >>> COUNT_BITS;
      counts[at] = (counts[at] ?? 0) + (entry & MAX_COUNT);
      total += entry & MAX_COUNT;
      if (at > bin) bin = at;
    }
  for (let below = total - (counts[bin] ?? 0); bin > 0 && below * 100 >= total * percent;)
    below -= counts[--bin] ?? 0;
  counts.fill(0);
  return msOf(bin);
}
