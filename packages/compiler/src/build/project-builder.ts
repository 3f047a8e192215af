import { existsSync, realpathSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import {
  API,
  type CompilerOptions,
  type Diagnostic,
  EmitOnly,
  formatDiagnostics,
  formatDiagnosticsWithColorAndContext,
  type Program,
  type Snapshot,
} from '@typescript/native/sync';
import { INDEX_FILE, indexModules } from '../components/component-index.js';
import { Rewriter } from '../emit/rewriter.js';
import { isInside, type Layout, layoutOf, outputOf } from '../project/layout.js';
import { isDeclarationFile, slashed } from '../project/packages.js';
import { ScriptEmitter } from './script-emitter.js';
import { findStarters, STARTERS_FILE } from './starters.js';
import { removeStaleOutput, resourcesOf, writeOutput } from './write-output.js';

/** What to build. */
export interface BuildOptions {
  /** A tsconfig file, or the folder that holds `tsconfig.json`. */
  readonly project: string;
  /** False skips the type check, and reports only mistakes of syntax and configuration. */
  readonly typeCheck?: boolean;
  /** Whether errors are coloured and show the line at fault. */
  readonly pretty?: boolean;
}

/** How a build went. */
export interface BuildResult {
  /** The errors, as text for a person. When there are any, nothing was written. */
  readonly errors: readonly string[];
  /** The folder of the sources. */
  readonly rootDir: string;
  /** The folder of the JavaScript. */
  readonly outDir: string;
  /** The project's own source files. */
  readonly sources: readonly string[];
}

/** Type-checks a project and writes its JavaScript, once. */
export function buildProject(options: BuildOptions): BuildResult {
  const builder = new ProjectBuilder(options);
  try {
    return builder.build();
  } finally {
    builder.close();
  }
}

/** Builds a project again and again, keeping the files that did not change parsed. */
export class ProjectBuilder {
  readonly #options: BuildOptions;
  readonly #config: string;
  readonly #directory: string;
  readonly #emitter = new ScriptEmitter();
  #api: API | undefined;
  #snapshot: Snapshot | undefined;

  constructor(options: BuildOptions) {
    const path = resolve(options.project);
    const project = slashed(existsSync(path) ? realpathSync(path) : path);
    this.#options = options;
    this.#config = project.endsWith('.json') ? project : posix.join(project, 'tsconfig.json');
    this.#directory = posix.dirname(this.#config);
  }

  /** Builds the project as it is on disk now. */
  build(): BuildResult {
    // The last snapshot lives through this build, so that the syntax trees which they share are not fetched again.
    const previous = this.#snapshot;
    try {
      return this.#build();
    } finally {
      if (this.#snapshot !== previous) previous?.dispose();
    }
  }

  #build(): BuildResult {
    if (!existsSync(this.#config)) {
      return {
        errors: [`There is no ${this.#config}.`],
        rootDir: this.#directory,
        outDir: this.#directory,
        sources: [],
      };
    }
    const api = (this.#api ??= new API({ cwd: this.#directory }));
    const parsed = api.parseConfigFile(this.#config);
    const layout = layoutOf(this.#directory, parsed);
    const options = buildOptions(parsed.options, layout);
    const result = (errors: readonly string[]): BuildResult => ({ errors, ...layout, sources: parsed.fileNames });
    if (parsed.errors.length > 0) return result(this.#format(parsed.errors, api));

    const snapshot = (this.#snapshot = api.createSnapshot({
      createPrograms: [
        {
          rootFiles: parsed.fileNames,
          compilerOptions: options,
          options: { projectReferences: parsed.projectReferences },
        },
      ],
      fileNotifications: { invalidateAll: true },
    }));
    const [program] = snapshot.operation.createdPrograms;
    const diagnostics = this.#diagnose(program);
    if (diagnostics.length > 0) return result(this.#format(diagnostics, program));

    const rewriter = new Rewriter(api, program.getProject(), this.#directory, layout);
    const sources = program
      .getSourceFileNames()
      .filter((file) => /\.[cm]?tsx?$/.test(file) && !isDeclarationFile(file) && isInside(layout.rootDir, file))
      .filter((file) => !posix.relative(layout.rootDir, file).includes('node_modules/'));
    rewriter.types.queries.prefetch(sources);
    const rewrites = sources.map((file) =>
      rewriter.rewrite(program.getSourceFile(file)!, { format: rewriter.formatOf(file) }),
    );
    const problems = rewrites.flatMap((rewrite) => rewrite.problems);
    if (problems.length > 0) return result(problems);

    const declarations = options.declaration ? program.emitToString(EmitOnly.OnlyDts) : undefined;
    if (declarations?.diagnostics.length) return result(this.#format(declarations.diagnostics, program));
    const files = new Map<string, string | Buffer>([
      ...resourcesOf(layout, sources),
      ...[...(declarations?.outputFiles ?? [])].map(([file, { text }]): [string, string] => [file, text]),
      ...this.#emitter.emit(snapshot, program, rewrites, parsed.options.inlineSourceMap === true),
      ...this.#records(rewriter, sources, layout),
    ]);
    writeOutput(files);
    const holdsSources = [this.#directory, layout.rootDir, ...parsed.fileNames].some((path) =>
      isInside(layout.outDir, path),
    );
    if (!holdsSources && isInside(this.#directory, layout.outDir)) removeStaleOutput(layout.outDir, files);
    return result([]);
  }

  /** Ends the checker's process. */
  close(): void {
    this.#api?.close();
    this.#api = this.#snapshot = undefined;
  }

  #diagnose(program: Program): readonly Diagnostic[] {
    const early = [...program.getProgramDiagnostics(), ...program.getSyntacticDiagnostics()];
    if (early.length > 0 || this.#options.typeCheck === false) return early;
    return [...program.getSemanticDiagnostics(), ...program.getGlobalDiagnostics()];
  }

  #format(diagnostics: readonly Diagnostic[], host: API | Program): string[] {
    const format = this.#options.pretty ? formatDiagnosticsWithColorAndContext : formatDiagnostics;
    return diagnostics.map((diagnostic) => format([diagnostic], host).trimEnd());
  }

  #records(rewriter: Rewriter, sources: readonly string[], layout: Layout): [string, string][] {
    const modules = indexModules(rewriter, sources, (file) => posix.relative(layout.outDir, outputOf(layout, file)));
    const starters = findStarters(rewriter.identities.packages.of(this.#config));
    return [
      [posix.join(layout.outDir, INDEX_FILE), `${JSON.stringify({ version: 1, modules })}\n`],
      [posix.join(layout.outDir, STARTERS_FILE), `${JSON.stringify({ version: 1, starters })}\n`],
    ];
  }
}

function buildOptions(options: CompilerOptions, layout: Layout): CompilerOptions {
  return {
    ...options,
    ...(layout as Pick<CompilerOptions, 'rootDir' | 'outDir'>),
    declaration: options.declaration || options.composite,
    sourceMap: options.sourceMap || options.inlineSourceMap,
    inlineSourceMap: false,
    rewriteRelativeImportExtensions: true,
    // It reads classes as soon as a module runs, which breaks circular imports.
    emitDecoratorMetadata: false,
    noEmit: false,
    noEmitOnError: false,
    emitDeclarationOnly: false,
    composite: false,
    incremental: false,
    tsBuildInfoFile: undefined,
  };
}
