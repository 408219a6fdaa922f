// Drives Firefox or WebKit, through the WebDriver server that scripts/check-browsers starts.

import { Builder, By, Key, type WebDriver, type WebElement } from "selenium-webdriver";
import type { Tab } from "./tab.ts";
import { eventually } from "./visitor.ts";

const CAPABILITIES: Record<string, object> = {
  firefox: { browserName: "firefox", "moz:firefoxOptions": { args: ["-headless"] } },
  webkit: { browserName: "MiniBrowser" },
};

export async function connect(browser: string, server: string): Promise<WebDriver> {
  const capabilities = CAPABILITIES[browser];
  if (!capabilities) throw new Error(`${browser} is neither firefox nor webkit`);
  // It may still be starting.
  await eventually(async () => void (await fetch(`${server}/status`)));
  return new Builder().usingServer(server).withCapabilities(capabilities).build();
}

/** Opens a tab, and adds it to `opened`. The browser's first tab stays, since the last would end it. */
export async function openTab(driver: WebDriver, opened: Set<Tab>): Promise<Tab> {
  await driver.switchTo().newWindow("window");
  await driver.manage().window().setRect({ width: 1280, height: 900 });
  const handle = await driver.getWindowHandle();

  /** A driver has one current tab. */
  const here = async () => {
    if ((await driver.getWindowHandle()) !== handle) await driver.switchTo().window(handle);
    return driver;
  };
  const click = (locator: By) => {
    return eventually(async () => (await visible(await here(), locator)).click());
  };

  const tab: Tab = {
    goto: async (url) => (await here()).get(url),
    reload: async () => (await here()).navigate().refresh(),
    back: async () => (await here()).navigate().back(),
    forward: async () => (await here()).navigate().forward(),
    evaluate: async (script, argument) => {
      return (await here()).executeScript(`return (${script})(arguments[0])`, argument ?? null);
    },
    click: (selector) => click(By.css(selector)),
    press: (name) => click(By.xpath(`//button[normalize-space() = "${name}"]`)),
    choose: (label, option) => tab.evaluate(choose, { label, option }),
    async fill(selector, text) {
      await tab.click(selector);
      await tab.chord("Control+a");
      await (text === "" ? tab.chord("Delete") : tab.type(text));
    },
    async type(text) {
      await (await here()).actions().sendKeys(text.replaceAll("\n", Key.RETURN)).perform();
    },
    async chord(names) {
      const codes: Record<string, unknown> = { ...Key, ENTER: Key.RETURN };
      const keys = names.split("+").map((name) => String(codes[name.toUpperCase()] ?? name));
      const actions = (await here()).actions();
      for (const key of keys) actions.keyDown(key);
      for (const key of keys.toReversed()) actions.keyUp(key);
      await actions.perform();
    },
    another: () => openTab(driver, opened),
    async close() {
      await (await here()).close();
      opened.delete(tab);
      const [first = ""] = await driver.getAllWindowHandles();
      await driver.switchTo().window(first);
    },
  };
  opened.add(tab);
  return tab;
}

async function visible(driver: WebDriver, locator: By): Promise<WebElement> {
  for (const found of await driver.findElements(locator)) {
    if (await found.isDisplayed()) return found;
  }
  throw new Error(`nothing visible is ${locator}`);
}

/** A menu's list is a window of the system's, which a driver cannot click in every browser. */
function choose({ label, option }: { label: string; option: string }): void {
  const menu = document.querySelector(`select[aria-label="${label}"]`) as HTMLSelectElement;
  menu.value = option;
  menu.dispatchEvent(new Event("change", { bubbles: true }));
}
