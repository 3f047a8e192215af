import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { PLACEHOLDER, type Rewrite } from './rewriter.js';

export interface SourceMap {
  version: number;
  file?: string;
  sourceRoot?: string;
  sources: string[];
  sourcesContent?: string[];
  names: string[];
  mappings: string;
}

const LINE_BREAK = /\r\n|[\r\n\u2028\u2029]/g;

const PLACEHOLDERS = new RegExp(`${PLACEHOLDER.replaceAll('$', '\\$')}(\\d+)`, 'g');

/** The emitted code, with the deferred code in place of its placeholders. */
export function completeCode(emitted: string, { deferred }: Rewrite): string {
  return deferred.length === 0 ? emitted : emitted.replace(PLACEHOLDERS, (_, at: string) => deferred[Number(at)]!);
}

/** Makes the map of the emitted code lead from the completed code to the text as it was written. Added code maps to nothing. */
export function restoreSourceMap(
  emitted: string,
  mapText: string,
  { file, insertions, text, deferred }: Rewrite,
): SourceMap {
  const map = JSON.parse(mapText) as SourceMap;
  if (insertions.length === 0) return map;
  if (map.sourcesContent) map.sourcesContent = [file.text];

  // Where each insertion ends in the rewritten text, and how much has been added up to there.
  let added = 0;
  const spans = insertions.map((insertion) => {
    added += insertion.text.length;
    return { start: insertion.position + added - insertion.text.length, end: insertion.position + added, added };
  });
  const lineStarts = [0, ...[...text.matchAll(LINE_BREAK)].map((match) => match.index + match[0].length)];

  const restore = (segment: SourceMapSegment): SourceMapSegment => {
    if (segment.length === 1) return segment;
    const position = lineStarts[segment[2]]! + segment[3];
    let [low, high] = [0, spans.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (spans[middle]!.start <= position) low = middle + 1;
      else high = middle;
    }
    const before = spans[low - 1];
    if (!before) return segment;
    if (position < before.end) return [segment[0]];
    const { line, character } = file.getLineAndCharacterOfPosition(Math.min(position - before.added, file.text.length));
    [segment[2], segment[3]] = [line, character];
    return segment;
  };
  // One unmapped segment covers a whole run of added code.
  const isNeeded = (segment: SourceMapSegment, at: number, line: SourceMapSegment[]): boolean =>
    segment.length > 1 || line[at - 1]?.length !== 1;
  const lines = decode(map.mappings).map((line) => line.map(restore).filter(isNeeded));
  (deferred.length > 0 ? emitted.split(LINE_BREAK) : []).forEach((line, number) => {
    if (!line.includes(PLACEHOLDER)) return;
    for (const { 0: placeholder, 1: at, index } of [...line.matchAll(PLACEHOLDERS)].reverse()) {
      const growth = deferred[Number(at)]!.length - placeholder.length;
      for (const segment of lines[number] ?? []) if (segment[0] > index) segment[0] += growth;
    }
  });
  map.mappings = encode(lines);
  return map;
}

export function withoutMapComment(code: string): string {
  const at = code.lastIndexOf('//# sourceMappingURL=');
  return at < 0 || code.slice(at).trimEnd().includes('\n') ? code : code.slice(0, at);
}

export function withInlineMap(code: string, map: SourceMap): string {
  return `${code}//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}\n`;
}
