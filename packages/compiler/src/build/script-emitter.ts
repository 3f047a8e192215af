import { createFileSystemLayer } from '@typescript/native/fs';
import { EmitOnly, type Program, type Snapshot } from '@typescript/native/sync';
import type { Rewrite } from '../emit/rewriter.js';
import { completeCode, restoreSourceMap, withInlineMap, withoutMapComment } from '../emit/source-map.js';

type Output = [file: string, text: string];

/** Emits from the rewritten sources. Declarations come from the originals, so the added code never shows in a type. */
export class ScriptEmitter {
  #earlier = new Map<string, { readonly key: string; readonly outputs: Output[] }>();

  emit(base: Snapshot, program: Program, rewrites: readonly Rewrite[], inlineMaps: boolean): Output[] {
    const options = program.getCompilerOptions();
    const settings = JSON.stringify([options, inlineMaps]);
    const keyOf = ({ format, text, deferred }: Rewrite): string => [settings, format, text, ...deferred].join('\0');
    // Only under this option does a script depend on nothing but its own text. JSON and JavaScript are not tracked.
    const hasOthers = (): boolean =>
      program.getSourceFileNames().some((file) => !/\.[cm]?tsx?$/.test(file) && !file.includes('/node_modules/'));
    const reuses = this.#earlier.size > 0 && options.verbatimModuleSyntax === true && !hasOthers();
    const due = rewrites.filter(
      (rewrite) => !reuses || this.#earlier.get(rewrite.file.fileName)?.key !== keyOf(rewrite),
    );

    const emitted = due.length > 0 ? emitBySource(base, program, due, reuses) : new Map<string, Output[]>();
    for (const rewrite of due) {
      const { fileName } = rewrite.file;
      this.#earlier.set(fileName, {
        key: keyOf(rewrite),
        outputs: complete(emitted.get(fileName) ?? [], rewrite, inlineMaps),
      });
      emitted.delete(fileName);
    }
    return [
      ...rewrites.flatMap(({ file }) => this.#earlier.get(file.fileName)!.outputs),
      ...[...emitted.values()].flat(),
    ];
  }
}

function emitBySource(
  base: Snapshot,
  { id }: Program,
  rewrites: readonly Rewrite[],
  onlyThese: boolean,
): Map<string, Output[]> {
  const changed = rewrites.filter(({ insertions }) => insertions.length > 0);
  const snapshot = base.update({
    fileSystem: createFileSystemLayer(changed.map(({ file, text }) => [file.fileName, text])),
    ensurePrograms: [id],
  });
  try {
    const program = snapshot.getProgram(id)!;
    const { outputFiles } = onlyThese
      ? program.getJavaScriptEmit(rewrites.map(({ file }) => file.fileName))
      : program.emitToString(EmitOnly.OnlyJs);
    const bySource = new Map<string, Output[]>();
    for (const [file, { text, sourceFileName }] of outputFiles) {
      const source =
        outputFiles.get(file.replace(/\.map$/, '') as typeof file)?.sourceFileName ?? sourceFileName ?? file;
      bySource.set(source, [...(bySource.get(source) ?? []), [file, text]]);
    }
    return bySource;
  } finally {
    snapshot.dispose();
  }
}

function complete(outputs: Output[], rewrite: Rewrite, inlineMap: boolean): Output[] {
  const script = outputs.find(([file]) => !file.endsWith('.map'));
  if (!script) return outputs;
  const [file, emitted] = script;
  const code = completeCode(emitted, rewrite);
  const mapText = outputs.find((output) => output !== script)?.[1];
  if (mapText === undefined) return [[file, code]];
  const map = restoreSourceMap(emitted, mapText, rewrite);
  return inlineMap
    ? [[file, withInlineMap(withoutMapComment(code), map)]]
    : [
        [file, code],
        [`${file}.map`, JSON.stringify(map)],
      ];
}
