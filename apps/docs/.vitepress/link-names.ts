import type { MarkdownRenderer } from "vitepress";

/**
 * Links the first mention of a class or a function in each section to its page in the reference. A mention is a code
 * span that is just the name, outside a heading or another link.
 */
export function linkNames(markdown: MarkdownRenderer, pages: ReadonlyMap<string, string>): void {
  markdown.core.ruler.push("link-names", ({ tokens, env, Token }) => {
    if (env.relativePath?.startsWith("reference/")) return;
    const linked = new Set<string>();
    tokens.forEach((block, index) => {
      if (block.type === "heading_open") linked.clear();
      if (!block.children || tokens[index - 1]?.type === "heading_open") return;
      let depth = 0;
      block.children = block.children.flatMap((token) => {
        if (token.type.startsWith("link_")) depth += token.nesting;
        const page = token.type === "code_inline" && depth === 0 && pages.get(token.content);
        if (!page || linked.has(page)) return token;
        linked.add(page);
        const open = new Token("link_open", "a", 1);
        open.attrSet("href", page);
        return [open, token, new Token("link_close", "a", -1)];
      });
    });
  });
}
