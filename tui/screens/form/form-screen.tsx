/** @jsxRuntime automatic @jsxImportSource react */

import type { Entries, Question } from "../../cli/question.ts";
import type { Size } from "../../state/display/size.ts";
import { Form, type Resolver } from "../../state/form.ts";
import type { Binding, Key } from "../../state/keys.ts";
import type { Screen } from "../../state/screen.ts";
import type { ScreenStack } from "../../state/screen-stack.ts";
import { clamp } from "../../state/scroll.ts";
import { ChoiceEditor } from "./choice-editor.ts";
import type { Editor, EditorHost } from "./editor.ts";
import { FormView } from "./form-view.tsx";
import { TextEditor } from "./text-editor.ts";

export interface FormOptions {
  title: string;
  resolve: Resolver;
  /** Edited in place, so whoever holds it keeps the answers. */
  entries: Entries;
  /** Answers that the selection has already given. The form starts after them. */
  given?: readonly string[];
  /** Its defaults are worked out again each time that it comes back to the top. */
  isRenewed?: boolean;
  /** The last step: its name in the list of answers, and what it does. */
  finish: {
    label: string;
    help: string;
    /** It cannot be taken back, so the last answer does not lead straight into it. */
    isFinal?: boolean;
    run(): unknown;
  };
  /** A line that sums the answers up as they change. */
  summary?: { title: string; text(): string | undefined };
  fieldsEditor?(host: EditorHost): Editor;
}

/** Every answer at the left, and the current question with its control at the right. */
export class FormScreen implements Screen {
  readonly #stack: ScreenStack;
  readonly #options: FormOptions;
  readonly #form: Form;
  /** The place of the current question. One past the last is the final step. */
  #index = 0;
  #editor: Editor | undefined;

  static async open(stack: ScreenStack, options: FormOptions): Promise<void> {
    const screen = new FormScreen(stack, options);
    await screen.#form.check();
    const { questions } = screen.#form;
    const firstOpen = questions.findIndex(({ name, problem }) => problem || !options.given?.includes(name));
    screen.#focus(firstOpen < 0 ? questions.length : firstOpen);
    stack.open(screen);
  }

  private constructor(stack: ScreenStack, options: FormOptions) {
    this.#stack = stack;
    this.#options = options;
    this.#form = new Form(options.resolve, options.entries, stack.changed);
  }

  get isTyping(): boolean {
    return this.#editor?.isTyping ?? false;
  }

  /** What the answers rest on may have changed while another screen was on top. */
  shown(): void {
    if (!this.#options.isRenewed) return;
    this.#stack.perform(() => this.#form.check().then(() => this.#focus(this.#index)));
  }

  handle(key: Key): boolean | Promise<void> {
    return this.#editor?.handle?.(key) ?? false;
  }

  bindings(): Binding[] {
    const { label, help } = this.#options.finish;
    const finish = { hint: label.toLowerCase(), help, run: () => this.#finish() };
    const own = this.#editor?.bindings() ?? [
      { ...finish, keys: ["enter"] },
      {
        keys: ["up", "k"],
        label: "↑",
        hint: "change an answer",
        help: "The last question",
        run: () => this.#step(-1),
      },
    ];
    const back = { ...this.#stack.backBinding(), help: "Go back, and keep the answers" };
    return [
      ...own,
      ...(own.some(({ keys }) => keys.includes("esc")) ? [] : [back]),
      { ...finish, keys: ["ctrl+s"], label: "^s", hint: this.#editor && finish.hint },
      { keys: ["tab"], help: "The next question", run: () => this.#step(1) },
      {
        keys: ["shift+tab"],
        label: "⇧tab",
        hint: "previous",
        help: "The previous question",
        run: () => this.#step(-1),
      },
    ];
  }

  view(size: Size, isFocused: boolean) {
    const props = { ...this.#options, form: this.#form, index: this.#index, editor: this.#editor };
    return FormView({ ...props, size, isFocused });
  }

  get #question(): Question | undefined {
    return this.#form.questions[this.#index];
  }

  #focus(index: number): void {
    this.#index = clamp(index, 0, this.#form.questions.length);
    const question = this.#question;
    this.#editor = question && this.#editorFor(question);
  }

  #editorFor(question: Question): Editor | undefined {
    const host: EditorHost = {
      question: () => this.#form.questions.find(({ name }) => name === question.name) ?? question,
      set: (value) => this.#form.set(question.name, value),
      next: () => this.#next(),
      step: (direction) => this.#step(direction),
    };
    if (question.kind === "fields") return this.#options.fieldsEditor?.(host);
    const isText = question.kind === "text" || question.kind === "password";
    return isText ? new TextEditor(host) : new ChoiceEditor(host);
  }

  async #accept(): Promise<void> {
    this.#editor?.accept?.();
    if (this.#question) this.#form.markTried(this.#question.name);
    await this.#form.check();
  }

  async #step(direction: 1 | -1): Promise<void> {
    await (direction === 1 ? this.#accept() : this.#form.check());
    this.#focus(this.#index + direction);
  }

  async #next(): Promise<void> {
    await this.#accept();
    if (this.#question?.problem || this.#form.failure) return;
    const isLast = this.#index === this.#form.questions.length - 1;
    if (isLast && !this.#options.finish.isFinal) await this.#finish();
    else this.#focus(this.#index + 1);
  }

  async #finish(): Promise<void> {
    await this.#accept();
    const { questions, failure } = this.#form;
    for (const { name } of questions) this.#form.markTried(name);
    const faulty = questions.findIndex(({ problem }) => problem);
    if (faulty >= 0) this.#focus(faulty);
    else if (!failure) await this.#options.finish.run();
  }
}
