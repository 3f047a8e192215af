import { buildProject } from '@vernal/compiler';

const { errors } = buildProject({ project: process.cwd() });
for (const error of errors) console.error(error);
process.exitCode = errors.length > 0 ? 1 : 0;
