/*
 * Writes a package's public declarations so that they hold only what a user can name. What a class or an interface
 * inherits from an unexported one is written into it, comments included, and the ancestor is left out. Any other use
 * of an unexported name fails the build. Declaration bundlers keep such ancestors, which is why this is not one.
 */
import ts from "typescript";

type Shape = ts.ClassDeclaration | ts.InterfaceDeclaration;
type Member = ts.ClassElement | ts.TypeElement;
/** The text that stands for each type parameter of an ancestor. */
type Bindings = Map<ts.Symbol | undefined, string>;

/**
 * Returns the declarations of what the file `index` exports. `importable` has the names that are imported rather than
 * written out, each with its package.
 */
export function publicTypes(program: ts.Program, index: string, importable: ReadonlyMap<string, string>): string {
  return new Writer(program, program.getSourceFile(index) as ts.SourceFile, importable).write();
}

class Writer {
  private readonly checker: ts.TypeChecker;
  private readonly exported: ts.Symbol[];
  private readonly imported = new Set<string>();

  constructor(
    private readonly program: ts.Program,
    private readonly index: ts.SourceFile,
    private readonly importable: ReadonlyMap<string, string>,
  ) {
    this.checker = program.getTypeChecker();
    this.exported = this.checker.getExportsOfModule(this.checker.getSymbolAtLocation(index) as ts.Symbol);
  }

  write(): string {
    const body = this.exported.flatMap((symbol) => {
      const target = this.resolved(symbol);
      if (!this.importable.has(symbol.name)) return (target.declarations ?? []).map((node) => this.declare(node));
      this.imported.add(symbol.name);
      return `export ${target.flags & ts.SymbolFlags.Value ? "" : "type "}{ ${symbol.name} };`;
    });
    const imports = [...this.imported].sort().map((name) => `import { ${name} } from "${this.importable.get(name)}";`);
    const moduleComment = /^\/\*\*[\s\S]*?\*\//.exec(this.index.text)?.[0];
    return `${[moduleComment, ...imports, ...body].join("\n")}\n`;
  }

  private resolved(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  private declare(node: ts.Declaration): string {
    const text = isShape(node) ? this.flattened(node) : this.print(node, new Map());
    return `${commentOf(node)}export ${text.replace(/^export /, "")}`;
  }

  private isNameable(name: ts.Node): boolean {
    const text = name.getText();
    if (this.importable.has(text) || this.exported.some((symbol) => symbol.name === text)) return true;
    const [declaration] = this.resolved(this.checker.getSymbolAtLocation(name) as ts.Symbol).declarations ?? [];
    return (
      ts.isTypeParameterDeclaration(declaration) || this.program.isSourceFileDefaultLibrary(declaration.getSourceFile())
    );
  }

  /** Returns the text of a node with `bindings` put in, and notes the names that it needs. */
  private print(node: ts.Node, bindings: Bindings): string {
    const { parent } = node;
    if (ts.isIdentifier(node) && (ts.isTypeReferenceNode(parent) || ts.isExpressionWithTypeArguments(parent))) {
      const bound = bindings.get(this.checker.getSymbolAtLocation(node));
      if (bound) return bound;
      if (!this.isNameable(node)) throw new Error(`the public types use ${node.text}, which no package exports`);
      if (this.importable.has(node.text)) this.imported.add(node.text);
    }
    const { text } = node.getSourceFile();
    let printed = "";
    let at = node.getStart();
    node.forEachChild((child) => {
      printed += text.slice(at, child.getStart()) + this.print(child, bindings);
      at = child.end;
    });
    return printed + text.slice(at, node.end);
  }

  private ancestorOf({ expression }: ts.ExpressionWithTypeArguments): Shape | undefined {
    return this.resolved(this.checker.getSymbolAtLocation(expression) as ts.Symbol).declarations?.find(isShape);
  }

  private flattened(shape: Shape): string {
    const isClass = ts.isClassDeclaration(shape);
    const members = new Map<string, string[]>();
    const supertypes = new Set<string>();
    const visit = (current: Shape, bindings: Bindings): void => {
      const known = new Set(members.keys());
      for (const member of current.members) {
        const name = nameOf(member);
        if (known.has(name) || (current !== shape && name === "constructor")) continue;
        members.set(name, [...(members.get(name) ?? []), ...this.member(member, shape, bindings)]);
      }
      for (const clause of current.heritageClauses ?? []) {
        for (const type of clause.types) {
          if (this.isNameable(type.expression)) supertypes.add(this.print(type, bindings));
          else if (clause.token === ts.SyntaxKind.ExtendsKeyword) visit(...this.bound(type, bindings));
        }
      }
    };
    visit(shape, new Map());
    const parameters = shape.typeParameters?.map((node) => this.print(node, new Map())).join(", ");
    const head = `${isClass ? "declare class" : "interface"} ${shape.name?.text}${parameters ? `<${parameters}>` : ""}`;
    const heritage = supertypes.size > 0 ? ` ${isClass ? "implements" : "extends"} ${[...supertypes].join(", ")}` : "";
    const lines = [...members.values()].flat().map((text) => `    ${text}\n`);
    return `${head}${heritage} {\n${lines.join("")}}`;
  }

  /** Returns the ancestor that `type` names, with the bindings of its parameters. */
  private bound(type: ts.ExpressionWithTypeArguments, bindings: Bindings): [Shape, Bindings] {
    const ancestor = this.ancestorOf(type) as Shape;
    const bound: Bindings = new Map();
    ancestor.typeParameters?.forEach((parameter, index) => {
      const argument = type.typeArguments?.[index] ?? (parameter.default as ts.TypeNode);
      // A parameter that stands for an unexported part stays unbound. No public member may mention it.
      if (ts.isTypeReferenceNode(argument) && !this.isNameable(argument.typeName)) return;
      bound.set(
        this.checker.getSymbolAtLocation(parameter.name),
        this.print(argument, new Map([...bindings, ...bound])),
      );
    });
    return [ancestor, bound];
  }

  private member(member: Member, shape: Shape, bindings: Bindings): string[] {
    const flags = ts.getCombinedModifierFlags(member);
    const name = nameOf(member);
    // The bare name keeps classes apart in the type system, and stops a subclass from reusing it by accident.
    if (flags & ts.ModifierFlags.NonPublicAccessibilityModifier) {
      return [name === "constructor" ? "private constructor();" : `private ${name};`];
    }
    if (commentOf(member).includes("@internal")) return [];
    const comment = commentOf(member) || this.inheritedComment(shape, name);
    return [comment.replace(/\n$/, "\n    ") + this.print(member, bindings).replace(/^(abstract|override) /, "")];
  }

  private inheritedComment(shape: Shape, name: string): string {
    for (const type of shape.heritageClauses?.flatMap((clause) => clause.types) ?? []) {
      const ancestor = this.ancestorOf(type);
      const member = (ancestor?.members as readonly Member[] | undefined)?.find((each) => nameOf(each) === name);
      const comment = (member && commentOf(member)) || (ancestor && this.inheritedComment(ancestor, name));
      if (comment) return comment;
    }
    return "";
  }
}

function isShape(node: ts.Node): node is Shape {
  return ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node);
}

function nameOf(member: Member): string {
  const isStatic = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static;
  return (isStatic ? "static " : "") + (member.name?.getText() ?? "constructor");
}

function commentOf(node: ts.Node): string {
  const comment = ts
    .getJSDocCommentsAndTags(node)
    .filter((each) => each.parent === node)
    .pop();
  return comment ? `${comment.getText()}\n` : "";
}
