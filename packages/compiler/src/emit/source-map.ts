import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { Rewrite } from './rewriter.js';

export interface SourceMap {
  version: number;
  file?: string;
  sourceRoot?: string;
  sources: string[];
  sourcesContent?: string[];
  names: string[];
  mappings: string;
}

/** Makes a map of the rewritten text point at the text as it was written. Added code maps to nothing. */
export function restoreSourceMap(mapText: string, { file, insertions }: Rewrite): SourceMap {
  const map = JSON.parse(mapText) as SourceMap;
  if (insertions.length === 0) return map;
  if (map.sourcesContent) map.sourcesContent = [file.text];

  const lastLine = file.getLineAndCharacterOfPosition(file.text.length).line;
  const byLine = new Map<number, { column: number; length: number }[]>();
  for (const { position, text } of insertions.filter((insertion) => !insertion.text.startsWith('\n'))) {
    const { line, character } = file.getLineAndCharacterOfPosition(position);
    if (!byLine.has(line)) byLine.set(line, []);
    byLine.get(line)!.push({ column: character, length: text.length });
  }

  const restore = (segment: SourceMapSegment): SourceMapSegment => {
    if (segment.length === 1) return segment;
    if (segment[2] > lastLine) return [segment[0]];
    for (const { column, length } of byLine.get(segment[2]) ?? []) {
      if (segment[3] < column) break;
      if (segment[3] < column + length) return [segment[0]];
      segment[3] -= length;
    }
    return segment;
  };
  // One unmapped segment covers a whole run of added code.
  const isNeeded = (segment: SourceMapSegment, at: number, line: SourceMapSegment[]): boolean =>
    segment.length > 1 || line[at - 1]?.length !== 1;
  map.mappings = encode(decode(map.mappings).map((line) => line.map(restore).filter(isNeeded)));
  return map;
}

export function withoutMapComment(code: string): string {
  const at = code.lastIndexOf('//# sourceMappingURL=');
  return at < 0 || code.slice(at).trimEnd().includes('\n') ? code : code.slice(0, at);
}

export function withInlineMap(code: string, map: SourceMap): string {
  return `${code}//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}\n`;
}
