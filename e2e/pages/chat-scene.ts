// What a test of a chat starts with: its own server, a scripted model for the real pi, and a project.
import { startModel } from '../support/model';
import { offerModels } from './chat';
import { expect, ownServerTest, signedInState } from './fixtures';
import { button } from './steps';

const ORDER_COMMAND = `export default (pi) =>
  pi.registerCommand('order', {
    async handler(_, { ui }) {
      const tea = await ui.select('Which tea?', ['Sencha', 'Oolong']);
      ui.notify((await ui.input('How many grams?')) + ' g of ' + tea);
    },
  });`;

export const test = ownServerTest.extend({
  scene: async ({ startDrover, context }, use) => {
    const drover = await startDrover();
    const model = await startModel(drover);
    offerModels(drover, model);
    drover.write('.pi/agent/extensions/order.js', ORDER_COMMAND);
    const project = await drover.project('shop', { 'README.md': '# shop\n', 'docs/price list.md': 'Tea\n' });
    const { cookies } = await signedInState(drover);
    await context.addCookies(cookies);
    await context.grantPermissions(['clipboard-read', 'clipboard-write']);
    await use({ drover, model, project, cookies });
    await model.stop();
  },
});

export const idle = (page) => expect(button(page, 'Stop')).toBeHidden();
