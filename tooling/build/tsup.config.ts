import { programPreset } from "./src/presets.js";

// As CommonJS, since Node takes half a second longer to import TypeScript than to require it.
export default { ...programPreset(["src/write-declarations.ts"]), format: "cjs", shims: true };
