export { buildProject, ProjectBuilder } from './build/project-builder.js';
export type { BuildOptions, BuildResult } from './build/project-builder.js';
