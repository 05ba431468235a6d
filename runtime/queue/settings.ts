import { type } from "arktype";

export interface QueueSettings {
  /** Jobs that one worker runs at once. Default: 4. */
  concurrency: number;
}

export const QUEUE_DEFAULTS: QueueSettings = { concurrency: 4 };

export const queueSettingsSchema = () =>
  type({ "+": "reject", "concurrency?": "1 <= number.integer <= 1000" });
