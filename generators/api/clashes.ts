export function refuseTakenUrls(..._: unknown[]): void {}
