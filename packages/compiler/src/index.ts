import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { API, formatDiagnostics } from '@typescript/native/sync';

/** Type-checks a project and writes its JavaScript. Returns the errors as text. */
export function buildProject(directory: string): string {
  const api = new API({ cwd: directory });
  const { program } = api.createSnapshot({ openProjects: [resolve(directory, 'tsconfig.json')] }).getProjects()[0]!;
  const errors = [
    ...program.getProgramDiagnostics(),
    ...program.getSyntacticDiagnostics(),
    ...program.getSemanticDiagnostics(),
  ];
  if (errors.length > 0) return formatDiagnostics(errors, program);
  rmSync(resolve(directory, 'dist'), { recursive: true, force: true });
  return formatDiagnostics(program.emit().diagnostics, program);
}
