// Bundles the extension with the licences of its libraries, and makes the files that package.json implies:
// the settings' schemas and the previews' grammars.
import { build } from "esbuild";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

const { metafile } = await build({
  entryPoints: ["src/extension.ts"], outdir: "dist", bundle: true, minify: true,
  platform: "node", target: "node18", external: ["vscode"], metafile: true,
});

const bundled = new Set(Object.keys(metafile.inputs).flatMap((path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
writeFileSync("dist/LICENSES.txt", [...bundled].sort().map((folder) => {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  return `==> ${name}@${version}, from npm <==\n${readFileSync(`${folder}/${licence}`, "utf8")}\n`;
}).join(""));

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
