// The tools for a project's store.
import { clip, page, piece } from '../answer';
import { defineTool, fieldsOf, named, offset, pick } from '../tool';

const LISTED_CHARS = 100;

export const storeTools = {
  store_list: defineTool({
    title: 'List the store',
    description: "List the keys of the store that a project's sessions share, with the start of each value.",
    effect: 'reads',
    fields: { ...fieldsOf('store.list', 'prefix', 'cursor'), project: named.project },
    async run({ project, ...filter }, { call, find }) {
      const projectId = await find.project(project);
      return page(
        (limit) => call('store.list', { ...filter, projectId, limit }),
        (entry) => ({ ...pick(entry, 'key', 'version'), value: clip(entry.value, LISTED_CHARS) }),
      );
    },
  }),

  store_get: defineTool({
    title: 'Get a stored value',
    description: "Get a value from the project's shared store, with its version.",
    effect: 'reads',
    fields: { ...fieldsOf('store.get', 'key'), project: named.project, offset },
    async run({ project, key, offset }, { call, find }) {
      const { value, ...rest } = await call('store.get', { key, projectId: await find.project(project) });
      return piece(rest, 'value', value, offset);
    },
  }),

  store_set: defineTool({
    title: 'Store a value',
    description:
      "Put a text in the project's shared store. With ifVersion 0 it claims a key that nobody else has.",
    effect: 'destroys',
    fields: { ...fieldsOf('store.set', 'key', 'value', 'ifVersion'), project: named.project },
    run: async ({ project, ...fields }, { call, find }) =>
      pick(await call('store.set', { ...fields, projectId: await find.project(project) }), 'key', 'version'),
  }),

  store_delete: defineTool({
    title: 'Delete a stored value',
    description: "Take a key out of the project's shared store.",
    effect: 'destroys',
    fields: { ...fieldsOf('store.delete', 'key', 'ifVersion'), project: named.project },
    run: async ({ project, ...fields }, { call, find }) =>
      call('store.delete', { ...fields, projectId: await find.project(project) }),
  }),
};
