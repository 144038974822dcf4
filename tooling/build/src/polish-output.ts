// Three corrections to what esbuild emits, each made on the top-level `var` statements.
import type { ClassBody, Expression, Node } from "estree";
import { parseAst } from "rollup/parseAst";

type Edit = [start: number, end: number, text: string];

/** Rollup's nodes know where they are in the text. */
const spanOf = (node: Node): { start: number; end: number } => node as Node & { start: number; end: number };

export function polishOutput(code: string): string {
  const edits = parseAst(code).body.flatMap((statement) => {
    if (statement.type !== "VariableDeclaration" || statement.declarations.length > 1) return [];
    const [{ id, init }] = statement.declarations;
    if (!init || id.type !== "Identifier") return [];
    const { start } = spanOf(statement);
    // esbuild turns a top-level `const` into a `var`, which V8 must load at every use instead of folding it in.
    const constant: Edit[] = /^[A-Z][A-Z\d_]+$/.test(id.name) ? [[start, start + statement.kind.length, "const"]] : [];
    return [...constant, ...restoreClassName(init, id.name), ...markPure(init, id.name)];
  });
  // From the end, so that the earlier positions stay true.
  return edits
    .sort(([a], [b]) => b - a)
    .reduce((text, [start, end, replacement]) => text.slice(0, start) + replacement + text.slice(end), code);
}

/** esbuild calls a class that refers to itself `_Name`, which users would then see in logs and stack traces. */
function restoreClassName(value: Expression, name: string): Edit[] {
  const editsIn = (node: Node): Edit[] =>
    node.type === "Identifier" && node.name === `_${name}`
      ? [[spanOf(node).start, spanOf(node).end, name]]
      : Object.values(node).flatMap((part) => (typeof part === "object" && part ? editsIn(part) : []));
  return value.type === "ClassExpression" && value.id?.name === `_${name}` ? editsIn(value) : [];
}

/**
 * To a user's bundler, arithmetic and a computed key might run code, so it keeps an unused constant or class that has
 * one, and all that those refer to. It drops a call that is marked as pure.
 */
function markPure(value: Expression, name: string): Edit[] {
  const isClass = value.type === "ClassExpression";
  if (!(isClass ? value.body.body.some(hasComputedKey) : value.type === "BinaryExpression")) return [];
  const { start, end } = spanOf(value);
  // Inside the call, a class would no longer get its name from the variable.
  const naming: Edit[] = isClass && !value.id ? [[start + "class".length, start + "class".length, ` ${name}`]] : [];
  return [[start, start, "/* @__PURE__ */ (() => "], ...naming, [end, end, ")()"]];
}

/** Bundlers know the built-in symbols, such as `Symbol.iterator`. */
function hasComputedKey(member: ClassBody["body"][number]): boolean {
  if (!("computed" in member && member.computed)) return false;
  const { key } = member;
  return !(key.type === "MemberExpression" && key.object.type === "Identifier" && key.object.name === "Symbol");
}
