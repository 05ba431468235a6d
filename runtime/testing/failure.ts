/** An error whose stack starts at the test's own line, and not inside the assertion. */
export function testFailure(message: string, assertion: (...values: never[]) => unknown): Error {
  const error = new Error(message);
  Error.captureStackTrace(error, assertion);
  return error;
}

/** For an assertion that awaits, and so must note its caller's line first. */
export function failureFrom(assertion: (...values: never[]) => unknown): (message: string) => Error {
  const frames = testFailure("", assertion).stack?.replace(/^.*/, "");
  return (message) => Object.assign(new Error(message), { stack: `Error: ${message}${frames}` });
}
