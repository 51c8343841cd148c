// The set-up of a pod. Each step looks before it acts, so it is safe to repeat, also after being cut short.
import type { PodRow } from '@/db/schema';
import { PRELUDE, quote, quotePath } from './scripts';

export const RUN_SETUP = 'sh .drover-pod/setup.sh';

function cacheStep({ cacheDir, mountCommand }: PodRow): string {
  if (!cacheDir) return `echo "Models are kept in Hugging Face's usual folder."`;
  const mounting = `mkdir -p "$cache" 2>/dev/null
if mounted "$cache"; then echo "$cache is mounted already."
else
  sh -c ${quote(mountCommand ?? '')} || fail 'The mount command failed.'
  mkdir -p "$cache" 2>/dev/null
  mounted "$cache" || fail "The mount command ran, but $cache is on no mounted volume."
fi`;
  return `cache=${quotePath(cacheDir)}
${mountCommand ? mounting : ''}
mkdir -p "$cache" && [ -w "$cache" ] || fail "Cannot write to $cache."
df -h "$cache"`;
}

function setupScript(pod: PodRow): string {
  return `${PRELUDE}
step() { printf '\\n\\033[1m%s\\033[0m\\n' "$1"; }
fail() { printf '\\033[31m%s\\033[0m\\n' "$1"; exit 1; }
version_of() { "$1" --version 2>/dev/null | tr -d '\\r' | grep -E '^[0-9]+[.][0-9]' | tail -n 1; }
usable() {
  [ -x "$1" ] && vllm=$1 && version=$(version_of "$1") && [ -n "$version" ] || return 1
  [ -z "$wanted" ] || [ "\${version%%+*}" = "\${wanted%%+*}" ]
}

step 'GPUs'
command -v nvidia-smi >/dev/null || fail "nvidia-smi is not there. Use a machine with NVIDIA's driver."
nvidia-smi --query-gpu=index,memory.total,memory.used,name --format=csv || fail 'nvidia-smi finds no working GPU.'

step 'Model cache'
${cacheStep(pod)}

step 'vLLM'
wanted=${quote(pod.vllmVersion ?? '')}
if usable "$(cat "$base/program" 2>/dev/null)" || usable "$(command -v vllm)" ||
  usable "$(bash -lc 'command -v vllm' 2>/dev/null </dev/null | tail -n 1)"; then
  echo "vLLM $version is installed already."
else
  PATH="$PATH:$base/uv/bin"
  if ! command -v uv >/dev/null; then
    python3 -m pip install --upgrade --target "$base/uv" uv ||
      fail 'Neither uv nor pip is there. Install one of them, as with: apt install python3-pip'
  fi
  # One for each version, so that the models that run keep their files.
  venv="$base/venv-\${wanted:-newest}"
  [ -x "$venv/bin/python" ] || uv venv --python 3.12 --seed "$venv" || fail 'uv could not make an environment.'
  uv pip install --python "$venv/bin/python" "vllm\${wanted:+==$wanted}" --torch-backend=auto ||
    fail 'vLLM could not be installed.'
  usable "$venv/bin/vllm" || { "$venv/bin/vllm" --version; fail 'vLLM is installed, but does not run.'; }
fi
printf '%s\\n' "$vllm" >"$base/program" && printf '%s\\n' "$version" >"$base/version" || fail "Cannot write to $base."

step "The pod is ready, with vLLM $version."
`;
}

/** The terminal's stdin is the user's, so the script goes ahead as a file. */
export function uploadScript(pod: PodRow): string {
  return `${PRELUDE}
umask 077
mkdir -p "$base" && printf %s ${quote(setupScript(pod))} >"$base/setup.new" && mv "$base/setup.new" "$base/setup.sh"`;
}
