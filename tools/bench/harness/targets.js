export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Holds each target against the samples. A target is `{ of, to, metric }` with one of:
 * `rateAtLeast`, for "`of` does so many times the work of `to`", or `costAtMost`, for "`of` costs so many times `to`".
 * With neither, the ratio of rates is only shown. `to` may be a list, of which the best counts. Without `to`,
 * `costAtMost` is an absolute figure. The ratio is the median of those of the single rounds.
 */
export function judge({ targets = [], metric: defaultMetric = 'cpu' }, samples) {
  return targets.map(({ of = 'vernal', to, metric = defaultMetric, rateAtLeast, costAtMost }) => {
    const costs = (name) => {
      const values = samples[name]?.map((sample) => sample[metric]);
      if (!values?.every(Number.isFinite)) throw new Error(`There is no measurement of ${metric} for ${name}.`);
      return values;
    };
    const peer = [to ?? []].flat().sort((a, b) => median(costs(a)) - median(costs(b)))[0];
    const kind = costAtMost === undefined ? 'rate' : 'cost';
    const ratios = costs(of).map((own, round) => {
      if (peer === undefined) return own;
      return kind === 'rate' ? costs(peer)[round] / own : own / costs(peer)[round];
    });
    const ratio = median(ratios);
    const limit = costAtMost ?? rateAtLeast;
    const met = limit === undefined ? undefined : kind === 'rate' ? ratio >= limit : ratio <= limit;
    const own = median(costs(of));
    const other = peer && median(costs(peer));
    return {
      of,
      peer,
      metric,
      kind,
      ratio,
      limit,
      met,
      own,
      other,
      low: Math.min(...ratios),
      high: Math.max(...ratios),
    };
  });
}
