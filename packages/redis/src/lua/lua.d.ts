/** The build links each command with the files that it needs. */
declare module "*.lua" {
  const script: { source: string; digest: string };
  export default script;
}
