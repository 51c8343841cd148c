// A terminal on the page. It is read from xterm's buffer, since WebGL leaves no text in the DOM.
import { expect, type Locator, type Page } from '@playwright/test';

export class TerminalPane {
  readonly element: Locator;

  constructor(
    readonly page: Page,
    name?: string,
  ) {
    const pane = name ? page.getByRole('region', { name: `Session ${name}`, exact: true }) : page;
    this.element = pane.locator('[data-terminal]');
  }

  static async open(page: Page, session: { id: string }) {
    await page.goto(`/sessions/${session.id}`);
    return new TerminalPane(page).live();
  }

  async live() {
    await expect(this.element).toHaveAttribute('data-link', 'live');
    return this;
  }

  async reload() {
    await this.page.reload();
    await this.live();
  }

  /** `all` has the scrollback too; `view` is what the person sees. */
  read({ withAll = true } = {}) {
    return this.element.evaluate(({ terminal }, withAll) => {
      if (!terminal) return { all: '', view: '' };
      const buffer = terminal.buffer.active;
      const text = (first, length) =>
        Array.from({ length }, (_, row) => buffer.getLine(first + row)?.translateToString(true))
          .join('\n')
          .trimEnd();
      return {
        all: withAll ? text(0, buffer.length) : undefined,
        view: text(buffer.viewportY, terminal.rows),
        cols: terminal.cols,
        rows: terminal.rows,
        cursorX: buffer.cursorX,
        buffer: buffer.type,
        scrolledUp: buffer.baseY - buffer.viewportY,
        fontSize: terminal.options.fontSize,
      };
    }, withAll);
  }

  /** For `await terminal.expect('cols').toBe(80)`. */
  expect(field: string) {
    const value = async () => (await this.read({ withAll: field === 'all' }))[field];
    return expect.poll(value, { intervals: [25, 50, 100] });
  }

  async shows(text: string | RegExp) {
    if (typeof text === 'string') await this.expect('view').toContain(text);
    else await this.expect('view').toMatch(text);
  }

  async focus() {
    await this.element.locator('textarea').focus();
  }

  async run(line: string) {
    await this.focus();
    await this.page.keyboard.insertText(line);
    await this.page.keyboard.press('Enter');
  }

  /** Where a cell is on the page. */
  async cell(column: number, row: number) {
    const box = await this.element.locator('.xterm-screen').boundingBox();
    const { cols, rows } = await this.read();
    return { x: box.x + ((column + 0.5) * box.width) / cols, y: box.y + ((row + 0.5) * box.height) / rows };
  }

  /** Through the real clipboard. */
  async paste(text: string) {
    await this.page.evaluate((value) => navigator.clipboard.writeText(value), text);
    await this.focus();
    await this.page.keyboard.press('ControlOrMeta+Shift+V');
  }
}
