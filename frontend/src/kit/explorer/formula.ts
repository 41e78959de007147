// Typesets a View's formula, in symbols and then in numbers. Each symbol has its slider's colour.
import type { Settings, Shown } from "../../messages";
import { type Child, make } from "../dom";

const SYMBOL_COLOURS = ["#9c2f5d", "#0b6470", "#7a5200", "#4a3fa8", "#2f6b1f", "#a3400a"];
const GREEK: Record<string, string> = { phi: "φ", sigma: "σ" };
const TOKEN = /frac\{|[\^_]\{|[{}]|<[^>]+>|\s*\*\s*|[A-Za-z]+|./g;
// <name>, <name:written> or <name=value>
const SYMBOL = /^<([^:=]+)(?::([^=]+))?(?:=(.+))?>$/;

/** Something typeset, and the same in plain text. */
type Piece = [node: Child, text: string];

/** Takes the tokens up to a closing brace. */
function typeset(
  tokens: string[],
  pieceOf: (token: string) => Piece,
  tag: "span" | "sup" | "sub" = "span",
): Piece {
  const pieces: Piece[] = [];
  for (let token = tokens.shift(); token !== undefined && token !== "}"; token = tokens.shift()) {
    if (token === "frac{") {
      const [over, overText] = typeset(tokens, pieceOf);
      tokens.shift();
      const [under, underText] = typeset(tokens, pieceOf);
      pieces.push([
        make("span", { className: "fx-fraction" }, over, under),
        `(${overText}) / (${underText})`,
      ]);
    } else if (token === "^{") {
      const [power, text] = typeset(tokens, pieceOf, "sup");
      pieces.push([power, `^(${text})`]);
    } else pieces.push(token === "_{" ? typeset(tokens, pieceOf, "sub") : pieceOf(token));
  }
  return [make(tag, {}, ...pieces.map(([node]) => node)), pieces.map(([, text]) => text).join("")];
}

function equationOf(
  line: string,
  settings: Settings,
  colourOf: (name: string) => string | undefined,
) {
  function pieceOf(token: string, inNumbers: boolean): Piece {
    if (token.trim() === "*") return inNumbers ? [" × ", " × "] : ["\u2009", " "];
    const [, name, written, given] = token.match(SYMBOL) ?? [];
    if (!name) return [/^[A-Za-z]$/.test(token) ? make("i", {}, token) : token, token];
    const value = String(given ?? settings[name]).replace(/^[-−](.*)/, "(−$1)");
    const text = inNumbers ? value : (written ?? GREEK[name] ?? name);
    return [
      make(inNumbers ? "b" : "i", { style: `color: ${colourOf(name) ?? "inherit"}` }, text),
      text,
    ];
  }
  const side = (text: string, inNumbers: boolean) =>
    typeset(text.match(TOKEN) ?? [], (token) => pieceOf(token, inNumbers));
  const sides = [side(line, false)];
  if (line.includes("<")) sides.push(side(line.slice(line.indexOf(" = ") + 1), true));
  const label = sides.map(([, text]) => text).join(" ");
  return make("div", { role: "math", "aria-label": label }, ...sides.map(([node]) => node));
}

export function showFormula(
  holder: HTMLElement,
  column: HTMLElement,
  { formula = "", settings = {} }: Shown,
) {
  const controls = [...column.querySelectorAll<HTMLElement>("[data-control]")];
  const named = controls
    .map((one) => one.dataset.control)
    .filter((name) => new RegExp(`<${name}[:=>]`).test(formula));
  const colourOf = (name?: string): string | undefined => SYMBOL_COLOURS[named.indexOf(name)];
  for (const one of controls)
    one.style.setProperty("--symbol", colourOf(one.dataset.control) ?? "");
  const lines = formula
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  holder.replaceChildren(...lines.map((line) => equationOf(line, settings, colourOf)));
}
