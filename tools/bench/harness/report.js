import { availableParallelism, cpus, loadavg, type } from 'node:os';
import { median } from './targets.js';

const TIME_UNITS = [
  ['s', 1e3],
  ['ms', 1],
  ['µs', 1e-3],
  ['ns', 1e-6],
];

export function describeMachine() {
  const processor = `${availableParallelism()} × ${cpus()[0]?.model.trim()}`;
  return `Node ${process.versions.node}, ${type()}, ${processor}, load ${loadavg()[0].toFixed(1)}`;
}

export function formatText({ suite, comparison, samples, verdicts }) {
  const heading = `${suite}: ${comparison.title}`;
  if (!samples) return `${heading}\n  skipped: ${comparison.skip}`;
  const width = Math.max(...Object.keys(samples).map((name) => name.length));
  const figures = Object.entries(samples).map(([name, rounds]) => {
    const cells = Object.keys(rounds[0]).map((metric) =>
      `${metric} ${formatAmount(metric, median(rounds.map((round) => round[metric])))}`.padEnd(20),
    );
    return `  ${name.padEnd(width)}   ${cells.join(' ').trimEnd()}`;
  });
  const ratios = verdicts.map((verdict) => {
    const { of, peer, metric, low, high } = verdict;
    const spread = peer ? ` (rounds ${low.toFixed(2)} to ${high.toFixed(2)})` : '';
    const target = verdict.limit === undefined ? '' : `, target ${formatTarget(verdict)}`;
    const subject = peer ? `${of} to ${peer}` : of;
    return `  ${formatMet(verdict).padEnd(6)} ${subject}, ${metric}: ${formatRatio(verdict)}${spread}${target}`;
  });
  return [heading, ...figures, ...ratios].join('\n');
}

export function formatMarkdown(outcomes) {
  const rows = outcomes.flatMap(({ suite, comparison, verdicts }) =>
    verdicts.map((verdict) => {
      const { of, peer, metric, own, other } = verdict;
      return [
        `\`${suite}\``,
        comparison.title,
        metric,
        `${of}: ${formatAmount(metric, own)}`,
        peer ? `${peer}: ${formatAmount(metric, other)}` : '',
        formatRatio(verdict),
        formatTarget(verdict),
        formatMet(verdict),
      ];
    }),
  );
  const header = ['Suite', 'Work', 'Measure', 'Measured', 'Beside', 'Ratio', 'Target', 'Result'];
  const table = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  return [`${describeMachine()}.`, '', ...table].join('\n');
}

/** A metric whose name holds `memory` is in bytes, and any other in milliseconds. */
function formatAmount(metric, amount) {
  const [unit, size] = /memory/i.test(metric)
    ? ['MB', 2 ** 20]
    : (TIME_UNITS.find(([, least]) => amount >= least) ?? TIME_UNITS.at(-1));
  return `${Number((amount / size).toPrecision(3))} ${unit}`;
}

function formatRatio({ peer, metric, kind, ratio }) {
  return peer ? `${ratio.toFixed(2)} × the ${kind}` : formatAmount(metric, ratio);
}

function formatTarget({ peer, metric, kind, limit }) {
  if (limit === undefined) return '';
  return `${kind === 'rate' ? '≥' : '≤'} ${peer ? Number(limit.toFixed(2)) : formatAmount(metric, limit)}`;
}

function formatMet({ met }) {
  return met === undefined ? '' : met ? 'met' : 'MISSED';
}
