// The MCP server that both transports serve. It loads the SDK, so import it lazily.
import {
  type CallToolResult,
  McpServer,
  type ServerContext,
  type StandardSchemaWithJSON,
} from '@modelcontextprotocol/server';
import { z } from 'zod';
import { DroverError, messageOf } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { mistakesIn, validate } from '@/lib/validation';
import { VERSION } from '../platform/config';
import { clip, render } from './answer';
import { createFinder } from './finder';
import { SERVER_NAME, SKILL_TEXT } from './skill';
import type { Backend, Tool } from './tool';
import { TOOLS } from './tools';
import { REMEMBER, rememberTool, STANDING_VARIABLE } from './tools/standing';

/** A client that asks for progress may restart its timeout at each report. */
const PROGRESS_MS = 10_000;
/** They are checked all the same, but are of no use to a model, and some providers refuse them. */
const UNLISTED = ['$schema', 'pattern', 'minLength', 'maxLength', 'maxItems', 'propertyNames'] as const;

/** `signal` fires when the call is cancelled. What it throws must be fit to show. */
export type OpenBackend = (signal: AbortSignal) => Backend | Promise<Backend>;

/** It lets anything through, since `parse` has better words for a mistake. */
function listedSchema({ input }: Tool): StandardSchemaWithJSON {
  const schema = z.toJSONSchema(input, {
    io: 'input',
    override({ jsonSchema }) {
      for (const key of UNLISTED) delete jsonSchema[key];
      if (jsonSchema.allOf?.every((part) => part.pattern)) delete jsonSchema.allOf;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
    },
  });
  delete schema.$schema;
  const jsonSchema = { input: () => schema, output: () => schema };
  return { '~standard': { version: 1, vendor: SERVER_NAME, validate: (value) => ({ value }), jsonSchema } };
}

interface Listed {
  name: string;
  tool: Tool;
  config: Pick<Tool, 'title' | 'description'> & {
    inputSchema: StandardSchemaWithJSON;
    annotations: Record<`${'readOnly' | 'destructive' | 'openWorld'}Hint`, boolean>;
  };
}

const listed = ([name, tool]: [string, Tool]): Listed => ({
  name,
  tool,
  config: {
    title: tool.title,
    description: tool.description,
    inputSchema: listedSchema(tool),
    annotations: {
      readOnlyHint: tool.effect === 'reads',
      destructiveHint: tool.effect === 'destroys',
      openWorldHint: false,
    },
  },
});

const LISTED = Object.entries(TOOLS).map(listed);

function parse({ input }: Tool, given: unknown): Record<string, unknown> {
  // Some models write null for every field that they do not need.
  const fields = Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value !== null));
  const result = validate(input, fields);
  if (result.success) return result.data;
  throw new DroverError(
    'invalid_input',
    mistakesIn(result.error),
    `The fields are ${Object.keys(input.shape).join(', ')}.`,
  );
}

function said(text: string, isError = false): CallToolResult {
  return { content: [{ type: 'text', text: clip(text, LIMITS.toolAnswerChars) }], isError };
}

function reportProgress({ mcpReq }: ServerContext): NodeJS.Timeout | undefined {
  const progressToken = mcpReq._meta?.progressToken;
  if (progressToken === undefined) return undefined;
  let progress = 0;
  return setInterval(() => {
    const params = { progressToken, progress: ++progress };
    mcpReq.notify({ method: 'notifications/progress', params }).catch(() => undefined);
  }, PROGRESS_MS);
}

/** For the program of a standing agent's session. */
export const standingIdHere = (): string | undefined => process.env[STANDING_VARIABLE];

export function createMcpServer(openBackend: OpenBackend, standingId?: string): McpServer {
  const server = new McpServer(
    { name: SERVER_NAME, title: 'Drover', version: VERSION },
    { instructions: SKILL_TEXT, capabilities: { tools: { listChanged: false } } },
  );
  const own = standingId ? [listed([REMEMBER, rememberTool(standingId)])] : [];
  for (const { name, tool, config } of [...LISTED, ...own]) {
    server.registerTool(name, config, async (given, context) => {
      const progress = reportProgress(context);
      try {
        const input = parse(tool, given);
        const backend = await openBackend(context.mcpReq.signal);
        return said(render(await tool.run(input, { ...backend, find: createFinder(backend) })));
      } catch (thrown) {
        const { code, message, hint } =
          thrown instanceof DroverError ? thrown : new DroverError('internal', messageOf(thrown));
        return said([`${code}: ${message}`, hint].filter(Boolean).join('\n'), true);
      } finally {
        clearInterval(progress);
      }
    });
  }
  return server;
}
