import { resolve } from "node:path";
import ts from "typescript";

/** Compiles the package in the working directory to declarations in memory, and loads those as a program. */
export function declarationProgram(): [program: ts.Program, index: ts.SourceFile] {
  const config = ts.getParsedCommandLineOfConfigFile(
    "tsconfig.json",
    { noEmit: false, declaration: true, emitDeclarationOnly: true },
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: fail },
  ) as ts.ParsedCommandLine;
  const host = ts.createCompilerHost(config.options, true);
  const { getSourceFile, fileExists, readFile } = host;
  const parsed = new Map<string, ts.SourceFile | undefined>();
  host.getSourceFile = (name, ...rest) => {
    if (!parsed.has(name)) parsed.set(name, getSourceFile(name, ...rest));
    return parsed.get(name);
  };

  const emitted = new Map<string, string>();
  const source = ts.createProgram(config.fileNames, config.options, host);
  source.emit(undefined, (name, text) => emitted.set(resolve(name), text)).diagnostics.forEach(fail);

  // The sources are hidden, so that an import finds the declarations beside them.
  const isSource = (name: string): boolean => emitted.has(resolve(name.replace(/\.ts$/, ".d.ts")));
  host.fileExists = (name) => emitted.has(resolve(name)) || (fileExists(name) && !isSource(name));
  host.readFile = (name) => emitted.get(resolve(name)) ?? readFile(name);
  const index = resolve("src/index.d.ts");
  const program = ts.createProgram([index], config.options, host);
  return [program, program.getSourceFile(index) as ts.SourceFile];
}

function fail({ messageText }: ts.Diagnostic): never {
  throw new Error(ts.flattenDiagnosticMessageText(messageText, "\n"));
}
