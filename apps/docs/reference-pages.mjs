// A TypeDoc plugin that writes the index, and the pages of packages, classes, types and functions, more compactly than the
// theme does: a table of the members, then each with its typed signatures.
import { ReflectionKind as Kind } from "typedoc";
import { MarkdownPageEvent } from "typedoc-plugin-markdown";

/** The guide to each package, and to those of its exports that have another, or a section of their own. */
const GUIDES = {
  "@heapworks/concurrent": "work-queues",
  "@heapworks/concurrent-set": "sets-and-maps",
  "@heapworks/heap-core": "heaps",
  "@heapworks/intrusive-queue": "priority-queues#intrusive-queues",
  "@heapworks/limiter": "limiter",
  "@heapworks/priority-queue": "priority-queues",
  "@heapworks/redis": "redis",
  "@heapworks/shared-memory": "threads#locks-and-gates",
  "@heapworks/weighted-random": "weighted-random",
  AsyncPriorityQueue: "async-queues#by-priority",
  AsyncQueue: "async-queues",
  BucketQueue: "priority-queues#a-few-levels",
  BuiltInTypes: "threads#value-types",
  Codec: "threads#value-types",
  DelayQueue: "work-queues#delay-items",
  GenericPriorityQueue: "priority-queues#intrusive-queues",
  IndexedHeap: "heaps#graph-search",
  MinMaxHeap: "heaps#both-ends",
  QuickHeap: "heaps#large-heaps",
  SharedPriorityQueue: "shared-collections",
  SharedQueue: "shared-collections",
  SnapshotList: "async-queues#a-list-that-changes-in-its-own-loop",
  SuperviseOptions: "threads#when-a-worker-is-terminated",
  enrol: "threads#when-a-worker-is-terminated",
  mergeSorted: "heaps#merging-sorted-sources",
  mergeSortedAsync: "heaps#merging-sorted-sources",
  supervise: "threads#when-a-worker-is-terminated",
  weightedPick: "weighted-random#weights-that-change",
  withoutBlocking: "sets-and-maps#on-the-supervising-thread",
};

function guideTo({ name, parent }) {
  const page = name === "hasCode" ? "errors" : `guide/${GUIDES[name] ?? GUIDES[parent.name]}`;
  return `[Read its guide](/${page}).`;
}

export function load(app) {
  app.renderer.on(MarkdownPageEvent.END, (page) => {
    const write = {
      [Kind.Project]: indexPage,
      [Kind.Module]: packagePage,
      [Kind.Class]: shapePage,
      [Kind.Interface]: shapePage,
      [Kind.TypeAlias]: aliasPage,
      [Kind.Function]: functionPage,
    }[page.model.kind];
    if (write)
      page.contents = `${write(page.model, app.renderer.theme.getRenderContext(page)).filter(Boolean).join("\n\n")}\n`;
  });
}

const signaturesOf = (member) => member.signatures ?? [member.getSignature, member.setSignature].filter(Boolean);
const commentsOf = (member) => [member, ...signaturesOf(member)].flatMap(({ comment }) => comment ?? []);
const link = (target, context, text = target.name) => `[\`${text}\`](${context.urlTo(target)})`;
const table = (heads, rows) =>
  [heads, heads.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");

function firstSentence(member, context) {
  const text = context.helpers.getCommentParts(commentsOf(member)[0]?.summary ?? []).replace(/\s+/g, " ");
  return text.split(/(?<=\.) (?=[A-Z`])/)[0].replaceAll("|", "\\|");
}

function prose(comment, context) {
  const labels = { "@throws": "**Throws:** ", "@example": "" };
  const tags = comment.blockTags.map(
    ({ tag, content }) => (labels[tag] ?? "") + context.helpers.getCommentParts(content),
  );
  return linkCodes([context.helpers.getCommentParts(comment.summary), ...tags].join("\n\n"));
}

const linkCodes = (text) =>
  text.replace(/`(ERR_\w+)`/g, (span, code) => `[${span}](/errors#${code.toLowerCase().replaceAll("_", "-")})`);

function indexPage({ children }, context) {
  const rows = children.map((module) => [link(module, context), firstSentence(module, context)]);
  return [
    "# Reference",
    "If you do not know where to look, start at [Which collection?](../choosing.md)",
    table(["Package", "What it is for"], rows),
  ];
}

function packagePage(module, context) {
  const row = (child) => {
    const target = child.tryGetTargetReflectionDeep?.() ?? child;
    return [link(target, context), firstSentence(target, context)];
  };
  const section = (title, kinds) => {
    const rows = module.children
      .filter((child) => child.kindOf(kinds))
      .map(row)
      .sort();
    return rows.length > 0 && `## ${title}\n\n${table(["Name", "What it is"], rows)}`;
  };
  return [
    `# ${module.name}`,
    `${prose(module.comment, context)} ${guideTo(module)}`,
    section("Classes", Kind.Class),
    section("Functions", Kind.Function),
    section("Types", Kind.Interface | Kind.TypeAlias | Kind.Reference),
  ];
}

function generics({ typeParameters }) {
  const each = ({ name, type, default: fallback }) =>
    `${name}${type ? ` extends ${type}` : ""}${fallback ? ` = ${fallback}` : ""}`;
  return typeParameters ? `<${typeParameters.map(each).join(", ")}>` : "";
}

function declarations(member) {
  const { name, flags, parent } = member;
  if (member.getSignature) return [`${member.setSignature ? "" : "readonly "}${name}: ${member.getSignature.type}`];
  if (!member.signatures)
    return [`${flags.isReadonly ? "readonly " : ""}${name}${flags.isOptional ? "?" : ""}: ${member.type}`];
  const isNew = member.kindOf(Kind.Constructor);
  const head = isNew ? `new ${parent.name}` : flags.isStatic ? `${parent.name}.${name}` : labelOf(member);
  return member.signatures.map((signature) => {
    const list = (signature.parameters ?? []).map(
      ({ name, flags, type }) => `${name}${flags.isOptional ? "?" : ""}: ${type}`,
    );
    const line = (parameters) => `${head}${generics(signature)}(${parameters})${isNew ? "" : `: ${signature.type}`}`;
    const short = line(list.join(", "));
    return short.length <= 72 ? short : line(`\n${list.map((parameter) => `  ${parameter},\n`).join("")}`);
  });
}

const labelOf = ({ name }) => name.replace(/^\[(\w+)]$/, "[Symbol.$1]");

/** Construction first, then properties, methods, and the symbols that are seldom called by name. */
function rankOf(member) {
  if (member.kindOf(Kind.Constructor) || member.flags.isStatic) return member.flags.isStatic ? 1 : 0;
  return member.name.startsWith("[") ? 4 : member.signatures ? 3 : 2;
}

function explain(member, context) {
  const comments = new Set(commentsOf(member).map((comment) => prose(comment, context)));
  return [`\`\`\`ts\n${declarations(member).join("\n")}\n\`\`\``, ...comments, optionsOf(member, context)]
    .filter(Boolean)
    .join("\n\n");
}

/** Lists the fields of the `options` parameter, so that the reader need not follow its type. */
function optionsOf(member, context) {
  const types = (member.signatures ?? []).flatMap(({ parameters = [] }) =>
    parameters.filter(({ name }) => name === "options").flatMap(({ type }) => type.types ?? type),
  );
  const fields = types.flatMap(fieldsOf);
  return fields.length > 0 && `**Options:**\n\n${listOf(fields, context)}`;
}

/** Returns the fields of an object type, also through `Pick` and `Omit`. */
function fieldsOf(type) {
  if (type.name !== "Pick" && type.name !== "Omit") return (type.reflection ?? type.declaration)?.children ?? [];
  const [whole, keys] = type.typeArguments;
  const names = (keys.types ?? [keys]).map(({ value }) => value);
  return fieldsOf(whole).filter(({ name }) => names.includes(name) === (type.name === "Pick"));
}

/** A field that can only be `undefined` just tells a union's members apart. */
function listOf(fields, context) {
  const line = ({ name, comment }) =>
    `- \`${name}\`: ${context.helpers.getCommentParts(comment?.summary ?? []).replace(/\s+/g, " ")}`;
  return linkCodes([...new Set(fields.filter(({ type }) => type?.name !== "undefined").map(line))].join("\n"));
}

/** A code block cannot hold links, so the types that `texts` name are listed beside it. */
function relatedTypes(subject, texts, context) {
  const named = new Set(texts.join(" ").match(/\b[A-Z]\w+/g));
  const distanceOf = ({ parent }) => (parent === subject.parent ? 0 : parent.name.endsWith("/redis") ? 2 : 1);
  const types = subject.project
    .getReflectionsByKind(Kind.Class | Kind.Interface | Kind.TypeAlias)
    // Two packages may declare one name, and then the nearer is meant.
    .sort((a, b) => distanceOf(a) - distanceOf(b))
    .filter((type) => named.delete(type.name) && type !== subject);
  return types.length > 0 && `Related types: ${types.map((type) => link(type, context)).join(", ")}.`;
}

function functionPage(fn, context) {
  const from = `A function from ${link(fn.parent, context)}. ${guideTo(fn)}`;
  return [`# ${fn.name}`, from, explain(fn, context), relatedTypes(fn, declarations(fn), context)];
}

function aliasPage(alias, context) {
  const fields = alias.children ?? (alias.type.types ?? []).flatMap(({ declaration }) => declaration?.children ?? []);
  const members =
    alias.type?.type === "union" ? alias.type.types : [alias.type ?? `{ ${fields.flatMap(declarations).join("; ")} }`];
  const head = `type ${alias.name}${generics(alias)} =`;
  const short = `${head} ${members.join(" | ")}`;
  const declaration = short.length <= 72 || members.length === 1 ? short : [head, ...members].join("\n  | ");
  return [
    `# ${alias.name}`,
    `A type from ${link(alias.parent, context)}.`,
    `\`\`\`ts\n${declaration}\n\`\`\``,
    prose(alias.comment, context),
    listOf(
      fields.filter(({ comment }) => comment),
      context,
    ),
    relatedTypes(alias, [declaration], context),
  ];
}

function shapePage(shape, context) {
  const members = (shape.children ?? [])
    .filter(({ name }) => name !== "[toStringTag]")
    .sort((a, b) => rankOf(a) - rankOf(b) || (rankOf(a) > 1 ? a.name.localeCompare(b.name) : 0));
  const anchor = (member) => context.router.getAnchor(member);
  const rows = members.map((member) => [
    `[\`${labelOf(member)}\`](#${anchor(member)})`,
    firstSentence(member, context),
  ]);
  const details = members.map(
    (member) => `### ${labelOf(member).replace("[", "\\[")} {#${anchor(member)}}\n\n${explain(member, context)}`,
  );
  const sample = commentsOf(shape)[0]?.getTag("@example");
  // The example follows the first sentence, before any rule or edge case.
  const summary = context.helpers.getCommentParts(shape.comment.summary);
  const [opening, ...rest] = sample ? /^(.*?\.)(?:\s+([A-Z`].*))?$/s.exec(summary).slice(1) : [summary];
  return [
    `# ${shape.name}`,
    `The ${shape.kindOf(Kind.Class) ? "class" : "interface"} \`${shape.name}${generics(shape)}\`, from ${link(shape.parent, context)}. ${guideTo(shape)}`,
    opening,
    sample && context.helpers.getCommentParts(sample.content),
    ...rest,
    rows.length > 0 && table(["Member", "What it does"], rows),
    relatedTypes(shape, [...(shape.implementedTypes ?? []), ...members.flatMap(declarations)], context),
    details.length > 0 && "## Members {#all-members}",
    ...details,
  ];
}
