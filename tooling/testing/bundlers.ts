/** Bundles one module for a browser. Its imports are resolved from `folder`. */
type Bundler = (source: string, folder: string, minify: boolean) => Promise<string>;

export const BUNDLERS: Record<string, Bundler> = {
  async esbuild(source, folder, minify) {
    const { build } = await import("esbuild");
    const stdin = { contents: source, resolveDir: folder };
    return (await build({ stdin, bundle: true, minify, format: "esm", write: false })).outputFiles[0].text;
  },

  async Vite(source, folder, minify) {
    const { build } = await import("vite");
    const input = `${folder}/bundled-entry.js`;
    const result = await build({
      root: folder,
      configFile: false,
      logLevel: "error",
      plugins: [
        { name: "entry", resolveId: (id) => (id === input ? id : null), load: (id) => (id === input ? source : null) },
      ],
      build: { write: false, minify, target: "es2022", rolldownOptions: { input, preserveEntrySignatures: "strict" } },
    });
    return (result as unknown as { output: [{ code: string }] }).output[0].code;
  },
};
