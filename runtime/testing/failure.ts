/** An error whose stack starts at the test's own line, and not inside the assertion. */
export function testFailure(message: string, assertion: (...values: never[]) => unknown): Error {
  const error = new Error(message);
  Error.captureStackTrace(error, assertion);
  return error;
}
