import { basename, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { type BuildResult, ProjectBuilder } from '@vernal/compiler';
import { AppProcess } from '../app/app-process.js';
import { type AppOptions, findEntry } from '../app/entry.js';
import { watchFiles, type WatchRules } from '../app/watch-files.js';
import { hasColour, printError, printNote } from '../terminal/output.js';
import { reportErrors, requireConfig } from './build.js';

const SOURCE = /(?<!\.test|\.spec)\.([cm]?tsx?|xml|properties)$/;
const SETTINGS = /^(application.*\.(ya?ml|properties)|tsconfig.*\.json|package\.json|\.env)$/;
// Static files are read on each request.
const RESOURCE = /^(config|resources)\/(?!static\/)/;
const EDITOR_FILE = /^[.#]|~$|\.(swp|tmp)$/;

/** Builds and runs the application after every change, until a signal ends it. */
export async function develop(args: readonly string[], options: AppOptions & { project: string }): Promise<void> {
  requireConfig(options.project);
  const entry = findEntry(options);
  const builder = new ProjectBuilder({ project: options.project, pretty: hasColour(process.stderr) });
  const app = new AppProcess((reason) => printNote(`The application ended (${reason}). Waiting for a change.`));
  let last: BuildResult | undefined;
  let stopping = false;

  const scriptOf = ({ rootDir, outDir }: BuildResult): string =>
    join(outDir, relative(rootDir, entry)).replace(/\.([cm]?)tsx?$/, '.$1js');
  const restart = async (): Promise<void> => {
    if (stopping) return;
    if (last) app.prepare(scriptOf(last), args);
    last = builder.build();
    // The last good build keeps running while there are errors.
    if (last.errors.length > 0) return printError(`${reportErrors(last.errors)} Waiting for a change.`);
    if (!last.sources.some((source) => resolve(source) === entry)) {
      return printError(`${options.entry} is not among the files that the tsconfig includes. Waiting for a change.`);
    }
    await app.stop();
    if (!stopping) app.start(scriptOf(last), args);
  };
  let work = Promise.resolve();
  const enqueue = (): void => {
    work = work
      .then(restart)
      .catch((error: unknown) => {
        builder.close();
        printError(`${(error as Error).message}\n\nWaiting for a change.`);
      })
      .finally(() => app.discard());
  };

  const stopWatching = watchFiles(
    process.cwd(),
    rulesFor(() => last),
    () => {
      printNote('Rebuilding…');
      enqueue();
    },
  );
  const signal = new Promise<string>((resolve) => {
    for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(name, () => resolve(name));
  });
  enqueue();

  const fromTerminal = (await signal) === 'SIGINT' && process.stdin.isTTY;
  stopping = true;
  stopWatching();
  await work;
  await app.stop(fromTerminal);
  builder.close();
}

function rulesFor(lastBuild: () => BuildResult | undefined): WatchRules {
  const local = (path: string): string => relative(process.cwd(), path).replaceAll(sep, '/');
  const isOutput = (folder: string): boolean => {
    const { outDir = resolve('dist'), rootDir = '' } = lastBuild() ?? {};
    const fromOutput = relative(outDir, folder);
    return outDir !== rootDir && !fromOutput.startsWith('..') && !isAbsolute(fromOutput);
  };
  return {
    enters: (folder) => !/^(\.|node_modules$)/.test(basename(folder)) && !isOutput(folder),
    matters(file) {
      const path = local(file);
      if (SETTINGS.test(path)) return true;
      if (EDITOR_FILE.test(basename(file)) || path.startsWith('coverage/')) return false;
      return SOURCE.test(path) || RESOURCE.test(path) || (path.startsWith('src/') && path.endsWith('.json'));
    },
  };
}
