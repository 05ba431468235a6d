import { textLines } from "../../state/display/text.ts";
import { theme } from "../../state/display/theme.ts";
import type { Binding } from "../../state/keys.ts";
import { PAGE_SIZE } from "../../state/live/protocol.ts";

/** The keys that turn pages. They wait for the page, so that keys typed ahead act on it. */
export function pageBinding(page: number, hasMore: boolean, turnTo: (page: number) => unknown): Binding {
  return {
    keys: ["]", "["],
    label: "[ ]",
    hint: page > 0 || hasMore ? "page" : undefined,
    help: "The previous or the next page",
    run: ({ name }) => (name === "]" ? hasMore && turnTo(page + 1) : page > 0 && turnTo(page - 1)),
  };
}

/** As in "51–100 of 1,204". */
export function rangeText(page: number, length: number, total: string): string {
  const start = page * PAGE_SIZE;
  return length === 0
    ? ""
    : `${(start + 1).toLocaleString("en")}–${(start + length).toLocaleString("en")} of ${total}`;
}

/** What stands in for a list that has not come. */
export function waitingLines(failure: string | undefined, width: number): string[] {
  return failure
    ? ["", ...textLines(failure, width, `${theme.bad("✗")} `)]
    : [theme.faint("Loading the project…")];
}
