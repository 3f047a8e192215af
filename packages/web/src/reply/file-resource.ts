/** A file to reply with. It is streamed, with its media type, caching headers and support for ranges. */
export class FileResource {
  constructor(
    readonly path: string | URL,
    readonly options: {
      /** The folder that `path` is relative to and cannot leave. Give it whenever the path comes from a request. */
      readonly root?: string | URL;
      /** Has the browser save the file under this name. */
      readonly downloadAs?: string;
    } = {},
  ) {}
}
