// What runs on a pod, in POSIX sh. Each model has a folder there with its log, its pid and its exit code.
import type { PodModelRow, PodRow } from '@/db/schema';
import { HEALTH_LINE } from './vllm/log';

const STOP_SECONDS = 30;
const LOG_TAIL_BYTES = 200_000;

export const quote = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;
export const quotePath = (path: string): string =>
  path.startsWith('~/') ? `"$HOME"${quote(path.slice(1))}` : quote(path);

/**
 * `alive` looks at the command line, since a pid may belong to another process after a restart.
 * `mounted` is true of a folder on a volume, which is any mount but those of / and of the home folder.
 */
export const PRELUDE = `base="$HOME/.drover-pod"
PATH="$PATH:$HOME/.local/bin:/usr/local/nvidia/bin:/usr/lib/wsl/lib"
alive() { pid=$(cat "$1/pid" 2>/dev/null) && grep -qaF -- "$1" "/proc/$pid/cmdline" 2>/dev/null; }
mounted() { at=$(stat -L -c %m "$1" 2>/dev/null) && [ "$at" != / ] && [ "$at" != "$(stat -L -c %m "$HOME")" ]; }`;

const folderOf = (modelId: string): string => `"$base/models/"${quote(modelId)}`;

/** Each line has a tag, since the pod's start-up files may print anything. See survey.ts. */
export function surveyScript(modelIds: string[]): string {
  return `${PRELUDE}
tag() { awk -v tag="$1" '{ print "@" tag " " $0 }'; }
look() {
  if alive "$2"; then echo "@model $1 alive"; lines=5
  elif [ -s "$2/exit" ]; then echo "@model $1 $(cat "$2/exit")"; lines=400
  else echo "@model $1 gone"; lines=0; fi
  tail -c ${LOG_TAIL_BYTES} "$2/log" 2>/dev/null | tail -n $lines | tag "log $1"
}
echo
timeout 30 nvidia-smi --query-gpu=index,memory.total,memory.used,name --format=csv,noheader,nounits 2>&1 | tag gpu
cat "$base/version" 2>/dev/null | tag vllm
cat /proc/net/tcp /proc/net/tcp6 2>/dev/null | awk '$4 == "0A" { sub(/.*:/, "", $2); print $2 }' | tag port
${modelIds.map((id) => `look ${quote(id)} ${folderOf(id)}`).join('\n')}
echo @end`;
}

/** It outlives a TERM, to note the exit code, and then ends any worker that would go on holding a GPU. */
const KEEPER = 'trap : TERM; echo $$ >"$0/pid"; "$@"; echo $? >"$0/exit"; kill -s KILL 0';

/** Takes off a byte order mark, carriage returns, and the zeros of UTF-16. */
const AS_PLAIN_TEXT = String.raw`LC_ALL=C sed 's/\x00//g; s/\r$//; s/\r/\n/g; 1s/^[\xef\xbb\xbf\xff\xfe]*//'`;

export function startScript(
  pod: PodRow,
  model: PodModelRow,
  secrets: Record<string, string | undefined>,
): string {
  const variables = {
    ...secrets,
    CUDA_DEVICE_ORDER: 'PCI_BUS_ID',
    CUDA_VISIBLE_DEVICES: model.gpus.join(','),
  };
  const exports = Object.entries(variables).flatMap(([name, value]) =>
    value ? `export ${name}=${quote(value)}` : [],
  );
  const cache = pod.cacheDir && quotePath(pod.cacheDir);
  const own = ['--served-model-name', model.name, '--host', '127.0.0.1', '--port', String(model.port)];
  return `${PRELUDE}
dir=${folderOf(model.id)}
vllm=$(cat "$base/program" 2>/dev/null)
[ -x "$vllm" ] || { echo 'vLLM is not installed there.' >&2; exit 1; }
${cache && pod.mountCommand ? `mounted ${cache} || { echo 'its model cache is not mounted.' >&2; exit 1; }` : ''}
(umask 077; mkdir -p "$dir") || exit 1
PATH="$(dirname "$vllm"):$PATH"
if [ -f "$base/env" ]; then set -a; eval "$(${AS_PLAIN_TEXT} <"$base/env")" </dev/null; set +a; fi
export PYTHONUNBUFFERED=1 ${cache ? `HF_HUB_CACHE=${cache}` : ''}
${exports.join('\n')}
setsid sh -c ${quote(KEEPER)} "$dir" "$vllm" ${['serve', model.model, ...model.args, ...own].map(quote).join(' ')} </dev/null >>"$dir/log" 2>&1 &
tries=0
until [ -s "$dir/pid" ]; do
  [ $((tries += 1)) -le 200 ] || { tail -n 1 "$dir/log" >&2; exit 1; }
  sleep 0.05
done`;
}

export function stopScript(modelIds: string[]): string {
  return `${PRELUDE}
set -- ${modelIds.map(folderOf).join(' ')}
for dir; do alive "$dir" && kill -s TERM -- "-$pid"; done
tries=0
for dir; do
  while alive "$dir"; do
    [ $((tries += 1)) -le ${STOP_SECONDS * 10} ] || kill -s KILL -- "-$pid"
    [ $tries -le ${STOP_SECONDS * 15} ] || { echo "the process $pid does not end." >&2; exit 1; }
    sleep 0.1
  done
  rm -rf "$dir"
done`;
}

export const LOG_BEGINS = '@log-begins\n';

/** It ends with the model, or with its stdin, so that a dropped connection leaves no tail behind. */
const FOLLOW = `alive "$dir" || exit 0
tail --pid "$pid" -c "+$((size + 1))" -f "$log" & reader=$!
exec 3<&0
{ cat <&3; kill $reader; } >/dev/null 2>&1 &
wait $reader`;

export function logScript(modelId: string, lines: number, follow: boolean): string {
  return `${PRELUDE}
dir=${folderOf(modelId)}
log="$dir/log"
[ -f "$log" ] || { echo 'the log is no longer there.' >&2; exit 1; }
size=$(wc -c <"$log")
printf %s ${quote(LOG_BEGINS)}
head -c "$size" "$log" | grep -avF ${quote(HEALTH_LINE)} | tail -n ${lines}
${follow ? FOLLOW : ''}`;
}
