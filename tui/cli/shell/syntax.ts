const transpiler = new Bun.Transpiler({
  loader: "ts",
  target: "bun",
  replMode: true,
  deadCodeElimination: false,
  trimUnusedImports: false,
});

/** Bun's REPL mode writes a `var` line for what the code declares, then one expression that runs it. */
const DECLARATIONS = /^(?:var [^;=]+;\s*)*/;

/** It also gives a declaration the value of its assignment, which may be a thousand rows. */
const ASSIGNED_RESULT = /__proto__: null,\s+value: (?:[\w$]+|[{[][\w$\s,:.]*[}\]]) = /;

export interface Piece {
  declared: string[];
  /** It gives `{ value }` or nothing, perhaps as a promise. */
  expression: string;
  endsInDeclaration: boolean;
}

function messagesOf(error: unknown): BuildMessage[] {
  return (error instanceof AggregateError ? error.errors : [error]).filter(
    (each) => each instanceof BuildMessage,
  );
}

export function compile(code: string): Piece {
  try {
    const output = transpiler.transformSync(code);
    const [declarations = ""] = DECLARATIONS.exec(output) ?? [];
    const declared = declarations.match(/[^\s,;]+/g)?.filter((word) => word !== "var") ?? [];
    const endsInDeclaration = declared.length > 0 && ASSIGNED_RESULT.test(output);
    return { declared, expression: output.slice(declarations.length).trim(), endsInDeclaration };
  } catch (error) {
    const [first] = messagesOf(error);
    if (!first) throw error;
    const line = first.position?.lineText.trim().slice(0, 200);
    throw new SyntaxError(line ? `${first.message}, in: ${line}` : first.message);
  }
}

/** Whether more lines could make this code whole. */
export function isUnfinished(code: string): boolean {
  try {
    transpiler.transformSync(code);
    return false;
  } catch (error) {
    const [{ message = "", position = null } = {}] = messagesOf(error);
    if (message.startsWith("Unterminated string"))
      return !/["']/.test(String.fromCharCode(Buffer.from(code)[position?.offset ?? 0] ?? 0));
    return /end of file|multi-line comment/.test(message);
  }
}

/** Whether a line belongs to the one before it, though that one looks whole. */
export const carriesOn = (line: string): boolean =>
  /^\s*(?:\.(?!exit$|help$)[A-Za-z_$]|[?:*,]|[-+/<>=] |&&|\|\||(?:else|catch|finally)\b)/.test(line);

/** Code cut where a person at the prompt would have had an answer. */
export function statementsOf(code: string): string[] {
  const pieces: string[] = [];
  let piece = "";
  for (const line of code.split(/(?<=\n)/)) {
    const mayBegin = /^(?!\s|\/[/*])/.test(line) && !carriesOn(line);
    if (mayBegin && piece && !isUnfinished(piece)) {
      pieces.push(piece);
      piece = "";
    }
    piece += line;
  }
  return [...pieces, piece];
}
