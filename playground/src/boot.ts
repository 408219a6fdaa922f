// Is part of the page itself, so that it can say when the page's script does not come.

const PATIENCE_MS = 20_000;

function offerRetry(reason: string): void {
  // The page's script takes this line away.
  const line = document.getElementById("starting");
  if (!line) return;
  const retry = document.createElement("button");
  retry.textContent = "Retry";
  retry.onclick = () => location.reload();
  line.className = "trouble";
  line.replaceChildren(`${reason} `, retry);
}

// A file's failure does not bubble.
addEventListener("error", () => offerRetry("Could not load the page’s script."), { capture: true });
setTimeout(offerRetry, PATIENCE_MS, "The page’s script has still not loaded.");
