// Takes a picture of each language in the middle of a run, at both widths and in both schemes.
// usage: npm run screenshots FOLDER

import { join } from "node:path";
import { launch } from "../tests/chromium.ts";
import { LANGUAGES, SHOWPIECES } from "../tests/examples.ts";
import { serve } from "../tests/server.ts";
import { User } from "../tests/user.ts";

const STEPS = {
  alphabeta: 82,
  alphalang: 13,
  alphaton: 59,
  alphacode: 44,
  iebel: 21,
  rab: 30,
  ral: 9,
  riebel: 9,
};

const folder = process.argv[2];
if (!folder) throw new Error("name a folder for the pictures");
const server = await serve();
const browser = await launch();

for (const colorScheme of ["light", "dark"] as const) {
  for (const width of [360, 1200]) {
    const page = await browser.newPage({ colorScheme, viewport: { width, height: 680 } });
    const user = new User(page, server);
    const shoot = (name: string) => {
      const path = join(folder, `${name}-${width}-${colorScheme}.png`);
      return page.screenshot({ path, fullPage: true });
    };

    await page.goto(server.url);
    for (const language of LANGUAGES) {
      await user.loadExample(language, SHOWPIECES[language]);
      for (let step = 0; step <= STEPS[language]; step++) await page.keyboard.press("F10");
      await user.seesSteps(STEPS[language]);
      await shoot(language);
    }
  }
}

await browser.close();
server.close();
