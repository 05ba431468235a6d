const MAX_LENGTH = 1000;
const CANDIDATES = [..."aA1_-. ", ...Array.from({ length: 94 }, (_, at) => String.fromCharCode(33 + at))];
const TOKEN =
  /\((?:\?(?:<?[=!]|:|<\w+>))?|[)|^$]|\\[bB]|(?:[*+?]|\{\d+(?:,\d*)?\})\??|\[(?:\\.|[^\]\\])*\]|\\p\{\w+\}|\\?./gsu;

/** A short text that a regular expression takes: each first alternative, as few times as allowed. Else undefined. */
export function patternSample(pattern: string): string | undefined {
  const tokens: string[] = pattern.match(TOKEN) ?? [];
  const flags = pattern.includes("\\p{") ? "u" : "";

  function sequence(): string {
    const parts: string[] = [];
    let first: string | undefined;
    for (let token = tokens.shift(); token !== undefined && token !== ")"; token = tokens.shift()) {
      const times = /^(?:[*+?]|\{(\d+)[\d,]*\})\??$/.exec(token);
      if (token === "|") first ??= parts.join("");
      else if (times) parts.push(repeated(parts.pop() ?? "", token[0] === "+" ? 1 : Number(times[1] ?? 0)));
      else if (/^\(\?<?[=!]/.test(token)) sequence();
      else if (token[0] === "(") parts.push(sequence());
      else if (!/^(?:[$^]|\\[bB])$/.test(token)) parts.push(character(token));
    }
    return first ?? parts.join("");
  }

  function character(token: string): string {
    const matcher = new RegExp(`^${token}$`, flags);
    return CANDIDATES.find((each) => matcher.test(each)) ?? token;
  }

  try {
    const text = sequence();
    return new RegExp(pattern, flags).test(text) ? text : undefined;
  } catch {
    return undefined;
  }
}

const repeated = (text: string, times: number) =>
  text.repeat(Math.min(times, MAX_LENGTH)).slice(0, MAX_LENGTH);
