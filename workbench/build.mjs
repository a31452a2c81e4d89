// Builds the assets in the Python package. With --check, it fails if they are not what it would build.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

const ASSETS = "../app/workbench/assets";

const { outputFiles, metafile } = await build({
  entryPoints: [
    { in: "src/main.ts", out: "workbench" },
    { in: "styles/index.css", out: "workbench" },
  ],
  banner: { js: "/* Scops workbench. The licences of the libraries in it are in licences.txt. */" },
  bundle: true,
  minify: true,
  format: "esm",
  target: ["chrome123", "firefox120", "safari17.5"],
  outdir: ASSETS,
  metafile: true,
  write: false,
});

function licence(name) {
  const folder = `node_modules/${name}`;
  const { version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${name} has no licence file.`);
  return `${name} ${version}\n\n${readFileSync(`${folder}/${file}`, "utf8").trim()}\n`;
}

const packages = Object.keys(metafile.inputs).flatMap(
  (path) => /^node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? [],
);
const licences = ["workbench.js holds these libraries.\n", ...[...new Set(packages)].sort().map(licence)];
const files = [
  ...outputFiles.map((file) => [basename(file.path), file.text]),
  ...readdirSync("static").map((name) => [name, readFileSync(`static/${name}`, "utf8")]),
  ["licences.txt", licences.join(`\n${"-".repeat(78)}\n\n`)],
];

for (const [name, text] of files) {
  const path = `${ASSETS}/${name}`;
  if (!process.argv.includes("--check")) {
    writeFileSync(path, text);
  } else if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
    console.error(`${name} is out of date. Run "npm run build" in the folder workbench.`);
    process.exitCode = 1;
  }
}
