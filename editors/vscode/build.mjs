// Bundles the extension, and makes the files that package.json implies: the settings' schemas and the previews' grammars.
import { build } from "esbuild";
import { readFileSync, writeFileSync } from "node:fs";

await build({
  entryPoints: ["src/extension.ts"], outdir: "dist", bundle: true, minify: true,
  platform: "node", target: "node18", external: ["vscode"],
});

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const editorOnly = ["tagseek.path", "tagseek.yieldToOtherServers"];
const trustedOnly = manifest.capabilities.untrustedWorkspaces.restrictedConfigurations;

for (const [name, leftOut] of [["user", editorOnly], ["workspace", [...editorOnly, ...trustedOnly]]]) {
  const properties = Object.fromEntries(Object.entries(manifest.contributes.configuration.properties)
    .filter(([key]) => !leftOut.includes(key))
    .map(([key, schema]) => [key.replace("tagseek.", ""), schema]));
  const schema = {
    type: "object", properties, patternProperties: { "^\\$": {} }, additionalProperties: false,
    allowComments: true, allowTrailingCommas: true,
  };
  writeFileSync(`dist/${name}.schema.json`, JSON.stringify(schema));
}

for (const { scopeName, path } of manifest.contributes.grammars) {
  writeFileSync(path, JSON.stringify({ scopeName, patterns: [{ include: scopeName.replace(/\.tagseek$/, "") }] }));
}
