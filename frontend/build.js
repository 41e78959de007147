// Writes the bundles and pictures that the Python package ships. With --check, fails if any is stale.
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { buildSync } from "esbuild";

const BUNDLES = [
  ["src/widgets.ts", "esm", "widgets/static/widgets.js"],
  ["src/loader.ts", "esm", "widgets/static/loader.js"],
  ["src/old_safari.ts", "iife", "widgets/static/old_safari.js"],
  ["src/host/main.ts", "iife", "dashboard/template/static/page.js"],
  ["src/board/main.ts", "iife", "classroom/board.js"],
];
const options = { bundle: true, minify: true, write: false, target: ["safari16", "es2022"] };
const [style] = buildSync({ ...options, entryPoints: ["src/kit/style.css"] }).outputFiles;

function write(file, text) {
  const path = `../frexplore/${file}`;
  if (!process.argv.includes("--check")) writeFileSync(path, text);
  else if (readFileSync(path, "utf8") !== text) {
    throw new Error(`${file} is stale. Run \`npm run build\` in frontend, and commit the result.`);
  }
}

for (const [entry, format, file] of BUNDLES) {
  const { outputFiles, metafile } = buildSync({
    ...options,
    entryPoints: [entry],
    format,
    metafile: true,
    define: { KIT_STYLE: JSON.stringify(style.text) },
    banner: { js: `// Built from frontend/${entry}. Edit that, and run \`npm run build\`.` },
  });
  const foreign = Object.keys(metafile.inputs).find((input) => !input.startsWith("src/"));
  if (foreign) throw new Error(`${file} would hold ${foreign}, which is not our own code.`);
  write(file, outputFiles[0].text);
}

const [drawing] = buildSync({
  ...options,
  entryPoints: ["src/animals/pictures.ts"],
  format: "esm",
}).outputFiles;
const { pictures } = await import(`data:text/javascript,${encodeURIComponent(drawing.text)}`);
for (const [name, svg] of pictures()) write(`dashboard/template/animals/${name}.svg`, svg);
