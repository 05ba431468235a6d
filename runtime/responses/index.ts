export type { ResponseCode } from "./codes.ts";
export type { Envelope } from "./envelope.ts";
export { type ContentReply, type JsonReply, respond } from "./respond.ts";
