// Packages the built extension for one platform, with a server inside.
// Arguments: VS Code's name of the platform, the folder that tools/bundle made, and the .vsix to write.
import { createVSIX } from "@vscode/vsce";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";

const [target, bundle, output] = process.argv.slice(2);
const folder = resolve(`${bundle}.extension`);
const manifest = JSON.parse(readFileSync("package.json", "utf8"));

rmSync(folder, { recursive: true, force: true });
for (const name of manifest.files) {
  cpSync(name, `${folder}/${name}`, { recursive: true });
}
// A .vsix keeps no symbolic links.
for (const name of ["bin", "lib", "libexec", "share/tagseek", "share/doc/tagseek/licenses",
  "share/doc/tagseek/LICENSE.grammars"]) {
  cpSync(`${bundle}/${name}`, `${folder}/server/${name}`, { recursive: true, dereference: true });
}
writeFileSync(`${folder}/package.json`, JSON.stringify({ ...manifest, files: [...manifest.files, "server"] }, null, 2));

await createVSIX({
  cwd: folder, packagePath: resolve(output), target, dependencies: false, allowMissingRepository: true,
  // The package without a server has been scanned for secrets, and the rest is the distribution's.
  allowPackageAllSecrets: true, allowPackageEnvFile: true,
});
rmSync(folder, { recursive: true });
