/*
 * To a user's bundler, arithmetic and a computed key might run code, so it keeps an unused constant or class that has
 * one, and all that those refer to. It drops a call that is marked as pure, so each of them is wrapped in one.
 */
import { parseAst } from "rolldown/parseAst";
import type { ESTree } from "rolldown/utils";

export function markPure(code: string): string {
  const variables = parseAst(code).body.flatMap((node) =>
    node.type === "VariableDeclaration" ? node.declarations : [],
  );
  // From the end, so that the earlier positions stay true.
  return variables.reduceRight((text, { id, init }) => {
    if (!init || id.type !== "Identifier" || !looksImpure(init)) return text;
    let value = text.slice(init.start, init.end);
    // Inside the call, a class would no longer get its name from the variable.
    if (init.type === "ClassExpression" && !init.id) value = value.replace("class", `class ${id.name}`);
    return `${text.slice(0, init.start)}/* @__PURE__ */ (() => ${value})()${text.slice(init.end)}`;
  }, code);
}

function looksImpure(value: ESTree.Expression): boolean {
  return value.type === "ClassExpression" ? value.body.body.some(hasComputedKey) : value.type === "BinaryExpression";
}

/** Bundlers know the built-in symbols, such as `Symbol.iterator`. */
function hasComputedKey(member: ESTree.ClassElement): boolean {
  if (!("computed" in member && member.computed)) return false;
  const { key } = member;
  return !(key.type === "MemberExpression" && key.object.type === "Identifier" && key.object.name === "Symbol");
}
