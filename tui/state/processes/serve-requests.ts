import { messageOf } from "../../../runtime/rules/errors.ts";

export interface HostReply {
  id: number;
  result?: unknown;
  error?: string;
  /** Says how the request is getting on. Its answer is still to come. */
  report?: unknown;
}

/** The child's end of a HostLink. */
export function serveRequests<Request>(
  serve: (request: Request, report: (report: unknown) => void) => Promise<unknown>,
): void {
  const reply = (message: HostReply) => void process.send?.(message);
  process.on("message", ({ id, request }: { id: number; request: Request }) => {
    serve(request, (report) => reply({ id, report })).then(
      (result) => reply({ id, result }),
      (error) => reply({ id, error: messageOf(error) }),
    );
  });
}
