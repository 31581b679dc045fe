/** Someone who sends commands and can be answered. */
export interface Client {
  /** The same for every packet from one sender. */
  readonly key: string;
  /** The largest reply that can reach it, in bytes. */
  readonly maxReply: number;
  send(packet: Buffer): void;
}

/** What a transport tells the server. */
export interface Receiver {
  receive(client: Client, packet: Buffer): void;
  /** The client's connection has ended. */
  disconnect(client: Client): void;
  warn(line: string): void;
}

export interface Transport {
  /** Such as "UDP 127.0.0.1:57110". */
  readonly description: string;
  readonly port: number;
  /** Stops and restarts reading, where the protocol can make a sender wait. */
  setPaused(paused: boolean): void;
  /** Sends what is still queued, then closes. */
  close(): Promise<void>;
}
