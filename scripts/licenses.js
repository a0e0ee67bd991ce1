// Gathers the notices of all that goes into a build: the page, its workers, the library and the command.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Packages that reach a build through generated code, so that no bundler sees them. */
const GENERATED_FROM = ['@fontsource/inter', 'assemblyscript'];
const OWN_NOTICES = ['face-model', 'ffmpeg'];

// The page's configuration is loaded as a second copy of this module.
globalThis.bundledPackages ??= new Set();

/** A plugin that notes the folder of each package in a bundle. */
export const notePackages = () => ({
  name: 'note-packages',
  generateBundle(_options, bundle) {
    for (const id of Object.values(bundle).flatMap(({ moduleIds = [] }) => moduleIds)) {
      const [folder] =
        /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(id.replace('\0', '').replaceAll('\\', '/')) ?? [];
      if (folder && existsSync(join(folder, 'package.json'))) globalThis.bundledPackages.add(folder);
    }
  },
});

function noticeOf(folder) {
  const read = (name) => readFileSync(join(folder, name), 'utf8').trim();
  const { name, version, license, repository } = JSON.parse(read('package.json'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  // A package with no license file has the text at the end of its README.
  const text =
    files.length > 0 ? files.map(read).join('\n\n') : /^#+ licen[cs]e\s+(.*)/ims.exec(read('README.md'))?.[1];
  if (!text) throw new Error(`${name} has no license text. Add one to scripts/notices.`);
  const source = (repository?.url ?? repository ?? `the npm package ${name}`).replace(/^git\+|\.git$/g, '');
  return `## ${name} ${version} (${license})\n\nUsed unchanged. Source: ${source}\n\n${text}\n`;
}

export function writeLicenses(path) {
  const folders = [...globalThis.bundledPackages, ...GENERATED_FROM.map((name) => `node_modules/${name}`)];
  const parts = [
    `# Licenses\n\nEulerscope's own code is under the MIT license. This build also holds the works below.\n\n${readFileSync('LICENSE')}`,
    ...new Set(folders.map(noticeOf).sort()),
    ...OWN_NOTICES.map((name) => readFileSync(`scripts/notices/${name}.md`, 'utf8')),
  ];
  writeFileSync(path, parts.join('\n'));
}
