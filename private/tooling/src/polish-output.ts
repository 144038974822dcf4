// Three corrections to what esbuild emits for a package, each made on the top-level `var` statements.
import ts from "typescript";

type Edit = [start: number, end: number, text: string];

export function polishOutput(code: string): string {
  const file = ts.createSourceFile("output.js", code, ts.ScriptTarget.Latest, true);
  const edits = file.statements.filter(ts.isVariableStatement).flatMap(({ declarationList }) => {
    const [{ name, initializer }, ...others] = declarationList.declarations;
    if (!initializer || others.length > 0) return [];
    return [
      ...restoreConstant(declarationList, name.getText()),
      ...restoreClassName(initializer, name.getText()),
      ...markPure(initializer, name.getText()),
    ];
  });
  return edits
    .sort(([a], [b]) => b - a)
    .reduce((text, [start, end, replacement]) => text.slice(0, start) + replacement + text.slice(end), code);
}

/** esbuild turns a top-level `const` into a `var`, which V8 must load at every use instead of folding it in. */
function restoreConstant(list: ts.VariableDeclarationList, name: string): Edit[] {
  const keyword = list.getFirstToken() as ts.Node;
  return /^[A-Z][A-Z\d_]+$/.test(name) ? [[keyword.getStart(), keyword.end, "const"]] : [];
}

/** esbuild calls a class that refers to itself `_Name`, which users would then see in logs and stack traces. */
function restoreClassName(value: ts.Expression, name: string): Edit[] {
  const edits: Edit[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node) && node.text === `_${name}`) edits.push([node.getStart(), node.end, name]);
    node.forEachChild(visit);
  };
  if (ts.isClassExpression(value) && value.name?.text === `_${name}`) visit(value);
  return edits;
}

/**
 * To a user's bundler, arithmetic and a computed key might run code, so it keeps an unused constant or class that has
 * one, and all that those refer to. It drops a call that is marked as pure.
 */
function markPure(value: ts.Expression, name: string): Edit[] {
  const isClass = ts.isClassExpression(value);
  if (!(isClass ? value.members.some(hasComputedKey) : ts.isBinaryExpression(value))) return [];
  const start = value.getStart();
  // Inside the call, a class would no longer get its name from the variable.
  const naming: Edit[] = isClass && !value.name ? [[start + "class".length, start + "class".length, ` ${name}`]] : [];
  return [[start, start, "/* @__PURE__ */ (() => "], ...naming, [value.end, value.end, ")()"]];
}

/** Bundlers know the built-in symbols, such as `Symbol.iterator`. */
function hasComputedKey({ name }: ts.ClassElement): boolean {
  return name !== undefined && ts.isComputedPropertyName(name) && !/^Symbol\.\w+$/.test(name.expression.getText());
}
