/** @jsxRuntime automatic @jsxImportSource react */
import { Box } from "ink";
import { inside, Panel, sideWidth } from "../../components/panel.tsx";
import type { Size } from "../../state/display/size.ts";
import { capital } from "../../state/display/text.ts";
import { marks } from "../../state/display/theme.ts";
import { type Item, nounOf } from "../../state/items.ts";
import type { Binding, Key } from "../../state/keys.ts";
import type { Screen } from "../../state/screen.ts";
import { clamp, moveBindings, Scroll } from "../../state/scroll.ts";
import type { Workspace } from "../../state/workspace.ts";
import { openGenerator } from "../flows/generate.ts";
import { processStatus, processTitle } from "../output.tsx";
import { homeBindings } from "./actions.ts";
import { detailLines } from "./details.ts";
import { ProjectTree } from "./tree.ts";
import { Welcome } from "./welcome.tsx";

/** The project's tree beside the selection's details, over the dev server's log. */
export class HomeScreen implements Screen {
  readonly #workspace: Workspace;
  readonly #tree: ProjectTree;
  readonly #details = new Scroll();
  #detailsOf: string | undefined;
  #isInDetails = false;

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
    this.#tree = new ProjectTree(workspace);
  }

  get isTyping(): boolean {
    return this.#tree.filter.isTyping;
  }

  handle(key: Key): boolean {
    return this.#tree.filter.handle(key);
  }

  bindings(): Binding[] {
    const workspace = this.#workspace;
    if (!workspace.project) {
      return [
        {
          keys: ["enter", "n"],
          hint: "start a project",
          help: "Start a project",
          run: () => openGenerator(workspace, "init"),
        },
      ];
    }
    const { cursor, filter } = this.#tree;
    if (filter.isTyping) {
      const keep = { keys: ["enter"], hint: "keep", help: "Keep the filter", run: () => filter.stopTyping() };
      return [keep, ...filter.bindings(), ...moveBindings(cursor, "move")];
    }
    const [first, rest] = homeBindings(workspace, cursor.selected);
    const canScroll = this.#details.total > this.#details.height;
    const swap = {
      keys: ["tab", "shift+tab"],
      help: "Go between the tree and the details",
      run: () => this.#swap(),
    };
    if (this.#isInDetails) {
      const back = { ...swap, keys: [...swap.keys, "esc"], hint: "tree" };
      return [...moveBindings(this.#details, "scroll"), back, ...first, ...rest];
    }
    const fold = {
      keys: ["left", "right", "h", "l"],
      label: "←→",
      help: "Fold or unfold the app, or the model's fields (also h and l)",
      run: ({ name }: Key) => this.#tree.fold(name === "left" || name === "h"),
    };
    const [clear, search] = [filter.bindings().slice(0, -1), filter.bindings().slice(-1)];
    return [
      ...clear,
      ...first,
      ...rest.slice(0, 1),
      ...search,
      ...rest.slice(1),
      { ...swap, hint: canScroll ? "details" : undefined },
      fold,
      ...moveBindings(cursor),
    ];
  }

  view(size: Size, isFocused: boolean) {
    const { project, server, folder, isServerDown } = this.#workspace;
    if (!project) return <Welcome size={size} folder={folder} isFocused={isFocused} />;
    const showsLog = server !== undefined && server.state !== "stopped" && size.height >= 14;
    const log = { ...size, height: showsLog ? clamp(Math.floor(size.height / 4), 6, 14) : 0 };
    const tree = {
      width: sideWidth(size),
      height: size.height - log.height,
    };
    const details = { ...tree, width: size.width - tree.width };
    const { cursor } = this.#tree;
    const item = cursor.selected;
    const isTreeFocused = isFocused && !this.#isInDetails;
    return (
      <Box flexDirection="column">
        <Box>
          <Panel
            {...tree}
            title="Project"
            lines={this.#tree.lines(inside(tree).width, inside(tree).height, isTreeFocused)}
            note={cursor.position}
            viewport={cursor}
            focused={isTreeFocused}
          />
          <Panel
            {...details}
            title={titleOf(item)}
            lines={this.#detailLines(item, inside(details))}
            note={this.#details.isAtEnd || this.#isInDetails ? undefined : "tab to scroll"}
            viewport={this.#details}
            focused={isFocused && this.#isInDetails}
          />
        </Box>
        {showsLog && (
          <Panel
            {...log}
            title={processTitle(server)}
            lines={server.tail(inside(log).height)}
            note={
              server.isRunning && isServerDown ? marks.warn("waiting for a change") : processStatus(server)
            }
          />
        )}
      </Box>
    );
  }

  #swap(): void {
    this.#isInDetails = !this.#isInDetails;
  }

  #detailLines(item: Item | undefined, { width, height }: Size): string[] {
    if (item?.id !== this.#detailsOf) this.#details.top = 0;
    this.#detailsOf = item?.id;
    return this.#details.window(item ? detailLines(this.#workspace, item, width) : [], height);
  }
}

function titleOf(item: Item | undefined): string {
  if (!item || item.kind === "project") return "Overview";
  return `${capital(nounOf(item.kind))} ${item.target}`;
}
