// Each syntax file under the real tool: Vim, and the TextMate engine of Visual Studio Code.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const root = fileURLToPath(new URL("../..", import.meta.url));
const read = (path) => readFileSync(join(root, path), "utf8");
const env = { ...process.env, PATH: join(root, "target/debug") + delimiter + process.env.PATH };
const folder = mkdtempSync(join(tmpdir(), "alphac-editors-"));
after(() => rmSync(folder, { recursive: true }));

// A letter for each kind of text, with Vim's group and TextMate's scope for it.
const KINDS = {
  "#": ["Comment", "comment"],
  9: ["Number", "constant.numeric"],
  c: ["Character", "constant.character"],
  e: ["SpecialChar", "constant.character.escape"],
  s: ["String", "string"],
  l: ["Label", "entity.name.label"],
  k: ["Keyword", "keyword.other"],
  j: ["Conditional", "keyword.control"],
  o: ["Operator", "keyword.operator"],
  v: ["Identifier", "variable"],
  f: ["Function", "support.function"],
  t: ["Type|Define", "storage.type"],
};

/** The first word of each piece of code in the first column of a page's tables. */
function commands(page, kindOf) {
  const cells = read(page).match(/^\| `[^|]*/gm).join("");
  const pieces = [...cells.matchAll(/`([^`]*)`/g)].map((it) => it[1].split(" ")[0]);
  const words = pieces.filter((word) => /^[a-z]+$/i.test(word) && word !== "exec");
  assert(words.length > 5);
  return words.flatMap((word) => [word, kindOf(word).repeat(word.length)]);
}

// Lines, each above its kinds. A space has none, and a dot stands for plain text.
const SAMPLES = {
  alphabeta: ["ccx r E L ZYSZ O!", "999 o v f tttt j#"],
  alphalang: ["dCUj, h", "k99k# k"],
  alphaton: ["MCL: AMR Ip O LCL: C t", "llll oot ff j llll j #"],
  alphacode: [
    `:top LET print-x -1.5e3 print"a#\\n" # let`,
    "llll kkk ....... 999999 kkkkksssees # ###",
    "print 'two",
    "kkkkk ssss",
    "goto' 2x",
    "sssss ..",
    ...commands("docs/languages/alphacode.md", (word) => (/^(goto|skip)/.test(word) ? "j" : "k")),
  ],
  iebel: ["10: 1,65 -2 ; 3", "lll 9.99 kk # #"],
  rab: [
    "const HASH = '#' # const",
    "ttttt .... . ccc # #####",
    `end: R1 = 0x1F`,
    "llll vv . 9999",
    `print "a: \\"#"`,
    "kkkkk sss ssss",
    "if r3 == 0 goto l1",
    "kk vv .. 9 kkkk ..",
  ],
  ral: [
    "a: b: push LASTP",
    "ll ll kkkk vvvvv",
    ...commands("docs/assembly/ral.md", (word) => (/LASTP|QUEUEB/.test(word) ? "v" : "k")),
  ],
  riebel: ["top: A ':' Next", "llll . ccc kkkk", ...commands("docs/assembly/riebel.md", () => "k")],
};

/** Runs Vim's `commands` on a file, and returns the lines that they leave in `g:found`. */
function vim(name, text, commands) {
  writeFileSync(join(folder, name), text);
  const setup = `set runtimepath^=${join(root, "editors/vim").replaceAll(" ", "\\ ")}`;
  const script = [setup, "filetype on", "syntax on", "edit " + name, ...commands];
  writeFileSync(join(folder, "test.vim"), [...script, "call writefile(found, 'found')", "q!"].join("\n"));
  execFileSync("vim", ["-Nu", "NONE", "-i", "NONE", "-es", "-S", "test.vim"], { cwd: folder, env });
  return readFileSync(join(folder, "found"), "utf8").trimEnd().split("\n");
}

function kinds(line, kindAt) {
  return [...line].map((it, column) => (it === " " ? " " : (kindAt(column) ?? "."))).join("");
}

await oniguruma.loadWASM(
  readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")).buffer,
);
const { contributes } = JSON.parse(read("editors/textmate/package.json"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  async loadGrammar(scope) {
    const { path } = contributes.grammars.find((it) => it.scopeName === scope);
    return textmate.parseRawGrammar(read(join("editors/textmate", path)), path);
  },
});

for (const row of execFileSync("alphac", ["languages"], { env }).toString().trim().split("\n")) {
  const [language, ...extensions] = row.split(/ +/);
  const lines = SAMPLES[language].filter((_, index) => index % 2 === 0);
  const wanted = SAMPLES[language].filter((_, index) => index % 2 === 1);

  test(`Vim colours ${language}`, () => {
    const group = "synIDattr(synID(row + 1, column, 1), 'name')";
    const groups = `join(map(range(1, len(text)), {_, column -> ${group}}), ',')`;
    for (const extension of extensions) {
      const query = `let found = [&filetype] + map(getline(1, '$'), {row, text -> ${groups}})`;
      const [type, ...found] = vim(`sample${extension}`, lines.join("\n"), [query]);
      const kind = (name) => Object.keys(KINDS).find((it) => name.match(`[a-z](${KINDS[it][0]})$`));
      const shown = lines.map((line, row) => kinds(line, (at) => kind(found[row].split(",")[at])));
      assert.deepEqual([type, ...shown], [language, ...wanted]);
    }
  });

  test(`TextMate colours ${language}`, async () => {
    assert.deepEqual(contributes.languages.find((it) => it.id === language).extensions, extensions);
    const grammar = await registry.loadGrammar(`source.${language}`);
    let state = textmate.INITIAL;
    const shown = lines.map((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      return kinds(line, (at) => {
        const scope = tokens.find((token) => at < token.endIndex).scopes.at(-1);
        return Object.keys(KINDS).findLast((it) => scope.startsWith(KINDS[it][1]));
      });
    });
    assert.deepEqual(shown, wanted);
  });
}

test("`:make` finds the line, with the plugin or with nothing but `makeprg`", () => {
  const places = "map(filter(getqflist(), 'v:val.valid'), {_, it -> bufname(it.bufnr) .. it.lnum})";
  const make = ["silent make", `let found = ${places}`];
  assert.deepEqual(vim("a.rab", "r1 = 1\ngoto nowhere", make), ["a.rab2"]);
  const bare = ["set errorformat& makeprg=alphac\\ run\\ --message-format\\ short\\ %"];
  assert.deepEqual(vim("b.ac", "print 'no line end'\n\nprint x", [...bare, ...make]), ["b.ac3"]);
});

test("autoconf's file keeps its type", () => {
  assert.deepEqual(vim("configure.ac", "", ["let found = [&filetype]"]), ["config"]);
});
