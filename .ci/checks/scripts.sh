# The shared scripts in both layouts, the preprocessor in a crate outside the checkout, and the shell on a terminal.
target=${CARGO_TARGET_DIR:-$PWD/target}
girl=$target/debug/girl
cargo test -q --workspace --test command --no-run
outside=$(mktemp -d)
terminal() { tmux -S "$outside/tmux" "$@"; }
trap 'terminal kill-server 2>/dev/null || true; rm -rf "$outside"' EXIT

if [ -n "${GIRL_SHARED:-}" ]; then
  for script in "$GIRL_SHARED"/cases/girl/*.girl; do
    for layout in packed unpacked; do
      "$girl" run "$script" --layout "$layout" | diff - "${script%.girl}.out"
    done
    echo "case girl/$(basename "$script" .girl): ok"
  done
fi

mkdir "$outside/src"
cp Cargo.lock examples/preprocessed/build.rs "$outside"
echo 'include!(concat!(env!("OUT_DIR"), "/src/program.rs"));' >"$outside/src/main.rs"
cat >"$outside/Cargo.toml" <<TOML
[package]
name = "outside-grs"
edition = "2024"

[dependencies]
girl-lang = { path = "$PWD" }

[build-dependencies]
girl-build = { path = "$PWD/girl-build" }

[profile.dev]
debug = "line-tables-only"
TOML
run_outside() { cargo run -q --manifest-path "$outside/Cargo.toml" --target-dir "$target"; }
# The build must fail, with this in its messages.
refused_with() {
  if run_outside 2>"$outside/messages" || ! grep -qF "$1" "$outside/messages"; then
    echo "expected a failure with: $1"
    cat "$outside/messages"
    exit 1
  fi
}
program=$outside/src/program.grs
sed '10s/oslo to/olso to/' examples/preprocessed/src/route.grs >"$program"
refused_with src/program.rs:10:
sed 's|/lost|/lots|' examples/preprocessed/src/route.grs >"$program"
refused_with 'src/program.grs:24:'
cp examples/preprocessed/src/route.grs "$program"
run_outside | diff - <(echo 'oslo - hamar - dombas - trondheim')
if [ -n "${GIRL_SHARED:-}" ]; then
  cp "$GIRL_SHARED/cases/rust/cards.grs" "$program"
  run_outside | diff - "$GIRL_SHARED/cases/rust/cards.out"
  echo "case rust/cards: ok"
fi
mv "$program" "$outside/src/renamed.grs"
refused_with "couldn't read"
echo "preprocessor from build.rs: ok"

need_package tmux
# Waits until the last line on the screen that is not blank matches.
shows() {
  for _ in $(seq 300); do
    terminal capture-pane -p | grep . | tail -"${2:-1}" | head -1 | grep -qx "$1" && return
    sleep 0.1
  done
  echo "expected on the screen: $1"
  terminal capture-pane -p
  exit 1
}
shell="GIRL_HISTORY='$outside/history' '$girl' shell --graph '$outside/g.girs'"
terminal -f /dev/null new-session -d "trap : INT; $shell; echo left \$?; read -r line; $shell"
shows 'girl>'
terminal send-keys 'DEFINE alpha, beta' Enter
shows 'girl> DEFINE alpha, beta' 2
terminal send-keys al Tab ' be' Tab ' (alpha,' Enter
shows '  \.\.\.'
terminal send-keys 'beta)' Enter
shows 'beta  success' 2
terminal send-keys 'FOR I = 1 TO 2' Enter
shows '  \.\.\.'
terminal send-keys 'PRINT "running"' Enter
shows '  \.\.\. PRINT "running"' 2
terminal send-keys 'again: alpha+beta//again' Enter
shows '  \.\.\. again.*' 2
terminal send-keys NEXT Enter
shows running
terminal send-keys C-c
shows 'girl>'
terminal send-keys DUMP Enter
shows 'alpha beta (alpha, beta)' 2
terminal send-keys C-d
shows 'left 0'
terminal send-keys Enter
shows 'girl>'
terminal send-keys Up Enter
shows 'alpha beta (alpha, beta)' 2
echo "shell on a terminal: ok"
