// Writes the public API of each entry to packages/<name>/api/. With --check it changes nothing, and fails if a report
// differs, so that no change to what is promised goes unseen. The packages must be built.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { packages, root } from './workspace.js';

const checking = process.argv.includes('--check');
const scratch = join(root, 'tools/packaging/.generated/api');
rmSync(scratch, { recursive: true, force: true });
mkdirSync(scratch, { recursive: true });

const entries = packages().flatMap(({ folder, directory, manifest }) =>
  Object.entries(manifest.exports)
    .filter(([subpath, target]) => target.types && !subpath.endsWith('internal') && subpath !== './register')
    .map(([subpath, { types }]) => {
      const name = `${[folder, ...subpath.split('/').slice(1)].join('-')}.api.md`;
      return { directory, name, types: join(directory, types) };
    }),
);

function configOf({ directory, name, types }) {
  const compilerOptions = {
    target: 'ES2022',
    lib: ['ES2023', 'ESNext.Disposable'],
    module: 'NodeNext',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
  };
  const unreported = { logLevel: 'none', addToApiReportFile: false };
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(directory, 'package.json'),
    configObject: {
      projectFolder: directory,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [types] } },
      // What a public signature mentions is promised too, even where it is not exported.
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: scratch,
        reportTempFolder: join(scratch, 'temp'),
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: { default: unreported }, tsdocMessageReporting: { default: unreported } },
    },
  });
}

for (const entry of entries) {
  const config = configOf(entry);
  const { succeeded } = Extractor.invoke(config, {
    localBuild: true,
    compilerState: CompilerState.create(config),
    messageCallback: (message) => (message.handled = message.logLevel !== 'error'),
  });
  if (!succeeded) throw new Error(`API Extractor could not read ${entry.types}.`);
  const file = join(entry.directory, 'api', entry.name);
  const report = readFileSync(join(scratch, entry.name), 'utf8');
  if (existsSync(file) && readFileSync(file, 'utf8') === report) continue;
  if (checking) {
    console.error(`${relative(root, file)} is not the API as built. If the change is meant, run \`npm run api\`.`);
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, report);
  }
}
console.log(`${checking ? 'Checked' : 'Wrote'} the reports of ${entries.length} entries.`);
