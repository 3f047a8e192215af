let loading: Promise<typeof import('jose')> | undefined;

/** Loaded with the first token, which keeps it out of the start. One shared import, since Jest cannot link two at once. */
export function loadJose(): Promise<typeof import('jose')> {
  return (loading ??= import('jose'));
}
