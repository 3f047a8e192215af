import { buildProject } from '@vernal/compiler';

const errors = buildProject(process.cwd());
process.stderr.write(errors);
process.exitCode = errors ? 1 : 0;
