# The shared scripts, in both layouts.
if [ -n "${GIRL_SHARED:-}" ]; then
  cargo build -q -p girl-cli
  for script in "$GIRL_SHARED"/cases/girl/*.girl; do
    for layout in packed unpacked; do
      "${CARGO_TARGET_DIR:-target}/debug/girl" run "$script" --layout "$layout" | diff - "${script%.girl}.out"
    done
    echo "case girl/$(basename "$script" .girl): ok"
  done
fi
