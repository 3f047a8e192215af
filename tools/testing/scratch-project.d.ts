type Files = Record<string, string | Buffer>;

/** The text of a tsconfig.json that builds `src` to `dist`, with these options changed. */
export function tsconfig(options?: Record<string, unknown>): string;

/** An ES module package named `shop` in a temporary folder, which sees the workspace's packages. */
export class ScratchProject {
  readonly directory: string;
  constructor(files?: Files);
  path(file: string): string;
  write(files: Files): void;
  read(file: string): string;
  /** Runs Node in the project's folder, and waits for it. */
  node(...args: string[]): { status: number | null; stdout: string; stderr: string };
  remove(): void;
}
