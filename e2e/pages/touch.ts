// Fingers, a soft keyboard and sleep, through the same input pipeline that a phone's Chromium uses.
import type { CDPSession, Locator, Page } from '@playwright/test';
import { until } from '../support/until';

type Point = { x: number; y: number };

export class Phone {
  private constructor(
    readonly page: Page,
    readonly cdp: CDPSession,
  ) {}

  static async of(page: Page) {
    return new Phone(page, await page.context().newCDPSession(page));
  }

  /** `atMs` is the time that the event claims, so a gesture has the same speed on a busy machine. */
  touch(type: 'touchStart' | 'touchMove' | 'touchEnd', touchPoints: Point[] = [], atMs = Date.now()) {
    return this.cdp.send('Input.dispatchTouchEvent', { type, touchPoints, timestamp: atMs / 1000 });
  }

  /** With `flick`, the finger leaves while it still moves. */
  async drag(from: Point, by: Point, { flick = false } = {}) {
    const startMs = Date.now();
    const at = (step: number) => ({ x: from.x + (by.x * step) / 4, y: from.y + (by.y * step) / 4 });
    // Sent together, or a stall between them would make a long press.
    await Promise.all([
      this.touch('touchStart', [from], startMs),
      ...[1, 2, 3, 4].map((step) => this.touch('touchMove', [at(step)], startMs + step * 16)),
    ]);
    await this.touch('touchEnd', [], startMs + (flick ? 70 : 500));
  }

  async hold(target: Locator | Point, meanwhile: () => Promise<unknown>) {
    const box = 'boundingBox' in target && (await target.boundingBox());
    await this.touch('touchStart', [
      box ? { x: box.x + box.width / 2, y: box.y + box.height / 2 } : (target as Point),
    ]);
    await meanwhile();
    await this.touch('touchEnd');
  }

  /** Android sends this same key around every edit. */
  async imeKey(edit: () => Promise<unknown>) {
    const key = { key: 'Unidentified', windowsVirtualKeyCode: 229 };
    await this.cdp.send('Input.dispatchKeyEvent', { type: 'rawKeyDown', ...key });
    await edit();
    await this.cdp.send('Input.dispatchKeyEvent', { type: 'keyUp', ...key });
  }

  /** Each text replaces the one before. With `range`, the first reopens text that was committed. */
  async compose(texts: string[], range?: { replacementStart: number; replacementEnd: number }) {
    for (const [index, text] of texts.entries()) {
      const caret = { selectionStart: text.length, selectionEnd: text.length };
      await this.imeKey(() =>
        this.cdp.send('Input.imeSetComposition', { text, ...caret, ...(index === 0 && range) }),
      );
    }
  }

  commit(text: string) {
    return this.imeKey(() => this.cdp.send('Input.insertText', { text }));
  }

  /** A visible page cannot be frozen. Playwright keeps it visible, and only its own session can let go. */
  private keepVisible(enabled: boolean) {
    const { _client } = this.page['_connection'].toImpl(this.page).delegate._mainFrameSession;
    return _client.send('Emulation.setFocusEmulationEnabled', { enabled });
  }

  async freeze() {
    await this.keepVisible(false);
    await this.cdp.send('Page.setWebLifecycleState', { state: 'frozen' });
  }

  /** Chromium closes a frozen page's sockets, and leaves a hidden one's alone. This works after a first freeze. */
  async hide() {
    await this.keepVisible(false);
    await until('the page to be hidden', () => this.page.evaluate(() => document.hidden));
  }

  async wake() {
    await this.cdp.send('Page.setWebLifecycleState', { state: 'active' });
    await this.keepVisible(true);
  }
}
