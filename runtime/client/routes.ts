/** Where one version of a route is served. */
export interface RouteAddress {
  method: string;
  /** Whole paths, as in `/v1/orders/orders/<int:id>/`. */
  urls: readonly string[];
}
