/** Holds the supervisor's process id, in the server that it starts. */
export const SUPERVISOR = "MINDOFF_DEV_SUPERVISOR";

export const isSupervised = (): boolean => process.env[SUPERVISOR] === `${process.ppid}`;

export interface MissingImport {
  specifier: string;
  /** The folder of the file that imports it. */
  from: string;
}

/** The tag is `mindoff`, since a project's packages may send messages of their own. */
export type ServerMessage =
  | { mindoff: "imported"; path: string; stamp: string }
  | ({ mindoff: "missing" } & MissingImport)
  /** It listens on loopback at `innerPort`, and wants to be reached at `host` and `port`. */
  | { mindoff: "ready"; host: string; port: number; innerPort: number }
  | { mindoff: "introduced"; relayPort: number };

export type SupervisorMessage =
  | { mindoff: "open"; port: number }
  | { mindoff: "cannot open"; code: string | undefined; message: string }
  /** The connection from this port of the supervisor's stands for this caller. */
  | { mindoff: "caller"; relayPort: number; caller: Bun.SocketAddress };
