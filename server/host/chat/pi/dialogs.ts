// What pi's extensions ask and say, Drover's own among them.
import type { RpcExtensionUIRequest } from '@earendil-works/pi-coding-agent';
import type { ToolCall } from '@/lib/contracts/messages';
import type { Question, Report } from '../driver';
import type { Translator } from './events';
import { ALLOW, ASK_PREFIX } from './setup';

async function askForTool(report: Report, toolKey: string, tool: ToolCall | undefined): Promise<object> {
  const kind = tool?.kind === 'command' || tool?.kind === 'edit' ? tool.kind : 'tool';
  const detail = kind === 'tool' ? tool?.input : '';
  const { decision, answer } = await report.ask({ kind, title: tool?.title ?? 'A tool', detail, toolKey });
  if (decision === 'allow') return { value: ALLOW };
  return answer ? { value: `The user did not allow this, and said: ${answer}` } : { cancelled: true };
}

/** Gives the fields of the response, for a request that wants one. */
export async function answerDialog(
  request: RpcExtensionUIRequest,
  report: Report,
  translator: Translator,
): Promise<object | undefined> {
  if (request.method === 'notify') return void report.notice(request.notifyType ?? 'info', request.message);
  if (!['select', 'confirm', 'input', 'editor'].includes(request.method) || !('title' in request)) return;
  if (request.title.startsWith(ASK_PREFIX)) {
    const toolKey = translator.keyOf(request.title.slice(ASK_PREFIX.length));
    return askForTool(report, toolKey, translator.tools.get(toolKey));
  }
  const question: Question = {
    kind: 'question',
    title: request.title,
    detail: 'message' in request ? request.message : 'prefill' in request ? request.prefill : '',
    options: 'options' in request ? request.options : [],
    takesText: request.method === 'input' || request.method === 'editor',
  };
  const timeoutMs = 'timeout' in request ? request.timeout : undefined;
  const { decision, answer } = await report.ask(
    question,
    timeoutMs ? AbortSignal.timeout(timeoutMs) : undefined,
  );
  if (request.method === 'confirm') return { confirmed: decision === 'allow' };
  return decision === 'allow' ? { value: answer ?? '' } : { cancelled: true };
}
