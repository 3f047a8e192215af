import type { Readable } from 'node:stream';

/** An uploaded file. It lies in a temporary file, which is removed when the request ends. */
export interface MultipartFile {
  /** The name of the form's field. */
  readonly name: string;
  /** The name that the client gave, without any folder. Do not trust it as a path. */
  readonly originalFilename: string;
  /** The type that the client claimed. */
  readonly contentType: string;
  readonly size: number;
  getBytes(): Promise<Buffer>;
  getInputStream(): Readable;
  /** Copies the content to a file. */
  transferTo(destination: string | URL): Promise<void>;
}
