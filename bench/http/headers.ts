/** Those of mindoff's answer, but for the content type and the request's id. */
export const headers = new Headers({
  "cache-control": "no-store",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  "ratelimit-limit": "1000000000",
  "ratelimit-remaining": "999999999",
  "ratelimit-reset": "60",
});
