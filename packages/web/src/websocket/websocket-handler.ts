/** One open WebSocket. */
export interface WebSocketSession {
  readonly id: string;
  /** The path and query of the handshake. */
  readonly url: string;
  readonly pathVariables: Readonly<Record<string, string>>;
  /** Starts as the attributes that filters gave the handshake. */
  readonly attributes: Map<string | symbol, unknown>;
  /** The subprotocol that was agreed, or `''`. */
  readonly protocol: string;
  isOpen(): boolean;
  /** Resolves to true once the message has been written, or to false if the socket is closed. It never rejects. */
  sendMessage(message: string | Uint8Array): Promise<boolean>;
  close(code?: number, reason?: string): void;
}

/** Serves WebSockets. For one socket its methods are called one at a time, each after the last has settled. */
export interface WebSocketHandler {
  afterConnectionEstablished?(session: WebSocketSession): unknown;
  /** Text arrives as a string, and binary data as a `Buffer`. An error closes the socket with 1011. */
  handleMessage(session: WebSocketSession, message: string | Buffer): unknown;
  handleTransportError?(session: WebSocketSession, error: Error): unknown;
  afterConnectionClosed?(
    session: WebSocketSession,
    status: { readonly code: number; readonly reason: string },
  ): unknown;
}

/** Who may connect to a WebSocket handler. */
export interface WebSocketOptions {
  /** Origins besides the server's own whose pages may connect. `*` is any. */
  readonly allowedOrigins?: readonly string[];
  /** The subprotocols that the handler speaks, the preferred one first. */
  readonly protocols?: readonly string[];
}
