// What a query builder is marked with. They are flags, because those follow a builder into its clones.
export const CHECKS_WRITES = "mindoff: checks writes";
export const HIDES_OWN = "mindoff: hides its own rows";
export const HIDES_JOINED = "mindoff: hides joined rows";
export const SHOWS_HIDDEN = "mindoff: shows hidden rows";
