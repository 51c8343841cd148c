// The first exchange with an agent: who it is, what it can do, and where it departs from the protocol.
import type {
  AgentCapabilities,
  InitializeRequest,
  InitializeResponse,
} from '@agentclientprotocol/sdk/unstable';
import { dig, type Rpc } from './rpc';

const PROTOCOL_VERSION = 1;

/** What cannot be told from an agent's messages. Each was seen by running it. */
interface Quirks {
  name?: string;
  /** It has /compact, and does not list it. */
  compacts?: boolean;
  /** The running cost of a fork starts at zero, and not at that of its source. */
  forkCostsAfresh?: boolean;
  /** It saves its running cost only as it exits. */
  savesCostAtExit?: boolean;
  /** Before it fails a turn, it sends the error as an answer that starts so. */
  errorEcho?: string;
  /** Its thinking is in neither its output nor its total. */
  thoughtsUncounted?: boolean;
}

const QUIRKS = new Map<string | undefined, Quirks>([
  [
    '@agentclientprotocol/claude-agent-acp',
    { name: 'Claude Code', forkCostsAfresh: true, savesCostAtExit: true, errorEcho: 'API Error: ' },
  ],
  ['gemini-cli', { name: 'Gemini', thoughtsUncounted: true }],
  ['OpenCode', { name: 'opencode', compacts: true }],
]);

export interface Agent extends Quirks {
  name: string;
  can: AgentCapabilities;
  steers: boolean;
}

/** Files and terminals are not offered: an agent on this machine has its own. */
const GREETING: InitializeRequest = {
  protocolVersion: PROTOCOL_VERSION,
  clientCapabilities: {
    session: { compaction: {}, notices: {} },
    subagents: {},
    elicitation: { form: {} },
    _meta: { terminal_output: true, terminal_output_delta: true },
  },
};

export async function greet(rpc: Rpc): Promise<Agent> {
  const { protocolVersion, agentInfo, agentCapabilities, _meta } = await rpc.call<InitializeResponse>(
    'initialize',
    GREETING,
  );
  const agent = {
    name: agentInfo?.title ?? agentInfo?.name ?? 'The agent',
    can: agentCapabilities ?? {},
    steers: dig(_meta, 'steering', 'supported') === true,
    ...QUIRKS.get(agentInfo?.name),
  };
  if (protocolVersion === PROTOCOL_VERSION) return agent;
  throw new Error(
    `${agent.name} speaks version ${protocolVersion} of the Agent Client Protocol, and Drover version ${PROTOCOL_VERSION}. ` +
      'Update the older of the two, or use a terminal session.',
  );
}
