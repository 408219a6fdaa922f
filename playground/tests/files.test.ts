// Opening and saving files.

import assert from "node:assert/strict";
import { portable, scenario } from "./harness.ts";

scenario(
  "a file opens as a new program in its extension's language, and is saved",
  async (user) => {
    await user.loadExample("iebel", "cat.iebel");
    await user.openFile("Größe.AC", Buffer.from('\ufeffprint "é"\r\nprint 2', "utf16le"));
    await user.seesSource('print "é"\nprint 2');
    await user.sees("#input", "");
    await user.press("Run");
    await user.seesEnd("é2");

    await user.tab.reload();
    for (const save of [() => user.press("Save"), () => user.pressInEditor("Control+s")]) {
      const { name, bytes } = await user.receive(save);
      assert.deepEqual([name, bytes.toString()], ["Größe.AC", 'print "é"\nprint 2']);
    }
  },
);

scenario("a name's language is found before .txt, and a guess is told", async (user) => {
  await user.openFile("note.ac.txt", Buffer.from("print 1"));
  await user.sees("#language, #program-name", "alphacode note.ac", " ");
  await user.openFile("note.doc", Buffer.from("print 2"));
  await user.sees("#notice-text", /note.doc tells no language, so it is read as alphaCode/);
});

portable("a file that is dropped on the editor opens as Open would", async (user) => {
  await user.write("iebel", "1 65 -2");
  await user.tab.evaluate(
    (bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], "dropped.ac"));
      const event = Object.assign(new Event("drop", { bubbles: true, cancelable: true }), {
        dataTransfer,
      });
      document.querySelector("#source .cm-line")?.dispatchEvent(event);
    },
    [...Buffer.from('\ufeffprint "é"', "utf16le")],
  );
  await user.sees("#program-name", "dropped.ac");
  await user.seesPrograms('print "é"', "1 65 -2");
});

scenario("short output that is not text can be saved", async (user) => {
  await user.write("iebel", "1 200 -2");
  await user.press("Run");
  await user.sees("#output-cut-text", "1 byte written. Some are not text.");
  const { bytes } = await user.receive(() => user.press("Save all"));
  assert.deepEqual([...bytes], [200]);
});
