export { frames } from "./frames.ts";
export { mockFrames, refreshFrames } from "./mock-frames.ts";
