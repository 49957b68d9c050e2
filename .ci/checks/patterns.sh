# The shared scripts of patterns, in both layouts, and again on the graph that each one saved.
if [ -n "${GIRL_SHARED:-}" ]; then
  cargo test -q --workspace --test command --no-run
  girl="${CARGO_TARGET_DIR:-target}/debug/girl"
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  for script in "$GIRL_SHARED"/cases/match/*.girl; do
    name=$(basename "$script" .girl)
    grep -E '^(MATCH|PRINT)' "$script" >"$scratch/questions.girl"
    for layout in packed unpacked; do
      graph="$scratch/$name-$layout.girs"
      "$girl" run "$script" --layout "$layout" --graph "$graph" | diff - "${script%.girl}.out"
      "$girl" run "$scratch/questions.girl" --graph "$graph" | diff - "${script%.girl}.out"
    done
    echo "case match/$name: ok"
  done
fi
