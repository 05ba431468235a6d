export type { JobFailure, JobList, JobState, JobStatus, JobSummary, QueueTicket } from "./wire.ts";
