/** One visitor's state. Attributes are serialized, and saved before the reply is sent. */
export interface HttpSession {
  readonly id: string;
  /** Whether this request created it. */
  readonly isNew: boolean;
  /** Changes made to the value are saved too. */
  getAttribute<T = unknown>(name: string): T | undefined;
  /** `undefined` removes the attribute. */
  setAttribute(name: string, value: unknown): void;
  removeAttribute(name: string): void;
  getAttributeNames(): string[];
  /** Moves the attributes to a new id, and ends the old one. Returns the new id. */
  changeId(): string;
  /** Ends the session and destroys its beans. The next write starts a new one. */
  invalidate(): void;
}
