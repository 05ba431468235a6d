import type { Call } from "../api/call.ts";
import { ApiError } from "../shared/errors.ts";

export async function enqueue(_call: Call): Promise<unknown> {
  throw new ApiError("QUEUE_SERVICE_UNAVAILABLE");
}
