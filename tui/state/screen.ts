import type { ReactNode } from "react";
import type { Size } from "./display/size.ts";
import type { Binding, Key } from "./keys.ts";

/**
 * A screen keeps its state outside React. A key thus takes effect at once, and the next key of
 * the same chunk reaches whichever screen that key opened.
 */
export interface Screen {
  /** Drawn over the screen below it. */
  readonly isOverlay?: boolean;
  /** Letters are text for now, so `?` and `q` mean nothing special. */
  readonly isTyping?: boolean;
  /** Sees a key before the bindings do. Anything but `false` means that it took the key. */
  handle?(key: Key): boolean | Promise<void>;
  /** The first binding of a key wins. Their order is also the footer's. */
  bindings(): Binding[];
  view(size: Size, isFocused: boolean): ReactNode;
  /** Called when it opens, and each time that it comes to the top again. */
  shown?(): void;
  closed?(): void;
}
