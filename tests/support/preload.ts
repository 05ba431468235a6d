import { setDefaultTimeout } from "bun:test";

// Many tests start real processes. The timeout only ends a hang; it is never a measure of speed.
setDefaultTimeout(120_000);
