// A network that is slow, stalls, fails or goes away.

import { portable, scenario } from "./harness.ts";
import type { Visitor } from "./visitor.ts";

/** Has the server send the start of `file`. The result sends the rest. */
function hold(user: Visitor, file: string): () => void {
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  user.server.faults.set(file, (response, bytes) => {
    response.write(bytes.subarray(0, 50_000));
    void released.then(() => response.end(bytes.subarray(50_000)));
  });
  return release;
}

portable("the page says what it waits for, and Run goes on once that is there", async (user) => {
  const release = hold(user, "interpreter.wasm");
  await user.follow();
  await user.sees("#loading > p", "Loading the interpreter… 50 kB");
  await user.seesStatus("Waiting for the interpreter to load.");
  await user.press("Run");
  await user.press("Stop");
  await user.press("Run");
  await user.seesStatus("Waiting for the interpreter to load.");
  release();
  await user.seesEnd("Hello, World!\n");
  await user.sees("#loading > p", "");
});

portable("a failed download offers Retry, and leaves no trace after it", async (user) => {
  const { faults } = user.server;
  faults.set("interpreter.wasm", (response) => response.writeHead(503).end());
  await user.follow();
  await user.sees("#loading > p", /^Could not load the interpreter: the server answered 503/);
  await user.choose("Language", "iebel");
  await user.sees("#machine", /^The Esolang wiki user/);

  faults.set("interpreter.wasm", (response) => response.end("<p>Log in to this network"));
  await user.press("Retry");
  await user.sees("#loading > p", /the server sent something else/);

  faults.set("interpreter.wasm", (response, bytes) => response.end(bytes));
  await user.press("Retry");
  await user.seesStatus(/^Ready/);
  await user.seesCount("#machine tbody td", 256);
  await user.sees("#loading > p, #notice-text", "");
});

scenario("a download that stalls is timed out", async (user) => {
  const release = hold(user, "compiler.wasm");
  await user.page.clock.install();
  await user.openTab("Compiler");
  await user.sees("#loading > p", "Loading the compiler… 50 kB");
  await user.sees("#compiler-note", "Waiting for the compiler to load.");
  await user.page.clock.fastForward(20_000);
  await user.sees("#loading > p", /^Could not load the compiler: the download has stalled/);
  release();
  await user.press("Retry");
  await user.sees("#listing", /function/);
});

portable("a page that has loaded needs no network", async (user) => {
  user.server.close();
  for (const digit of "123") {
    await user.write("alphacode", `print ${digit}`);
    await user.press("Run");
    await user.seesEnd(digit);
  }
});

portable("without its script the page says so, and takes no text", async (user) => {
  user.server.faults.set("main.js", (response) => response.writeHead(503).end());
  await user.follow("iebel");
  await user.sees("#starting", /^Could not load the page’s script/);
  await user.seesCount("[inert] #input", 1);
  user.server.faults.set("main.js", (response, bytes) => response.end(bytes));
  await user.press("Retry");
  await user.seesSource(/200 72 -2/);
  await user.sees("#starting", "");
});
