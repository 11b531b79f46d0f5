# shellcheck shell=bash
# Shared by the scripts: where things go, and how missing tools are installed.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
workspace=$root/.workspace
mkdir -p "$workspace"

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }

install_packages() {
  [ $# -gt 0 ] || return 0
  command -v apt-get >/dev/null || fail "install these with your package manager, then retry: $*"
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  say "Installing system packages: $*"
  # Suites that run side by side take turns at apt.
  (
    flock 9
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@"
  ) >&2 9>"$workspace/apt.lock"
}

has_python_headers() {
  python3 -c 'import os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null
}

install_build_tools() {
  local missing=() tool
  for tool in cmake g++ make; do
    command -v "$tool" >/dev/null || missing+=("$tool")
  done
  compgen -G '/usr/lib/llvm-*/lib/libclang.so' >/dev/null || [ -n "${LIBCLANG_PATH:-}" ] ||
    missing+=(libclang-dev)
  python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
  has_python_headers || missing+=(python3-dev)
  install_packages "${missing[@]}"

  command -v cargo >/dev/null || PATH=$HOME/.cargo/bin:$PATH
  if ! command -v cargo >/dev/null; then
    install_packages rustup || fail "install Rust with rustup, then retry"
    say "Installing Rust"
    rustup default stable >&2
  fi
}

# Sets CHROMIUM, unless that names a browser already.
install_browser() {
  local name
  for name in "${CHROMIUM:-}" chromium chromium-browser google-chrome; do
    CHROMIUM=$(command -v "$name") && export CHROMIUM && return
  done
  install_packages chromium
  export CHROMIUM=chromium
}

# make_venv FOLDER REQUIREMENTS [FINISH]: a Python environment, made again when its pins change.
make_venv() {
  local folder=$1 requirements=$2 finish=${3:-true} stamp
  stamp=$({ cat "$requirements"; python3 -V; echo "$folder"; } | cksum)
  [ "$(cat "$folder/stamp" 2>/dev/null)" != "$stamp" ] || return 0
  say "Installing ${requirements#"$root"/} into ${folder#"$root"/}"
  python3 -m venv --clear "$folder"
  "$folder/bin/pip" install -q -r "$requirements" >&2
  "$finish" "$folder"
  echo "$stamp" >"$folder/stamp"
}

# Keeps DDS on loopback, so that no real vehicle hears a demo or a test.
stay_on_this_machine() {
  export ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST
  unset ROS_STATIC_PEERS ROS_DISCOVERY_SERVER
  [ "${ROS_DISTRO:-}" != humble ] || export ROS_LOCALHOST_ONLY=1
}

# side_by_side FUNCTION...: runs them at once. Each one's output is shown whole when it ends, with
# its time. Fails if any of them does.
side_by_side() {
  local stage began=$SECONDS failed=() ended status
  local -A stage_of=()
  mkdir -p "$workspace/logs"
  say "Running $*; output goes to ${workspace#"$root"/}/logs until each ends"
  for stage; do
    "$stage" >"$workspace/logs/$stage.log" 2>&1 &
    stage_of[$!]=$stage
  done
  while [ ${#stage_of[@]} -gt 0 ]; do
    status=0
    wait -n -p ended "${!stage_of[@]}" || status=$?
    stage=${stage_of[$ended]}
    unset "stage_of[$ended]"
    cat "$workspace/logs/$stage.log"
    say "$stage ended with status $status after $((SECONDS - began)) s"
    [ $status = 0 ] || failed+=("$stage")
  done
  [ ${#failed[@]} = 0 ] || fail "these failed: ${failed[*]}"
}
