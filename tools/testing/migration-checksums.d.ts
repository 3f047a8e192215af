/** The SHA-256 of each script in a folder, by name. */
export function migrationChecksums(folder: URL): Record<string, string>;
