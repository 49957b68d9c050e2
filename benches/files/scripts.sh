#!/usr/bin/env bash
# `girl run` on scripts of a million lines, or of LINES_EACH. The arguments pick kinds of script; common.sh has the
# other options. What each script prints and the graph that it leaves are checked first. Prints Markdown.
set -euo pipefail
here=$(dirname "$0")
source "$here/common.sh"
script=$scratch/script.girl graph=$scratch/graph.girs
[ $# -gt 0 ] || set -- definitions alternating names labelled numbers texts dump export retrievals transfers basic

generate() {
  awk -v kind="$1" -v lines="${LINES_EACH:-1000000}" -v printed="$scratch/printed" -v triples="$scratch/triples" \
    -f "$here/scripts.awk" >"$script"
  rm -f "$graph"
  case $1 in
    dump)
      { grep ^DEFINE "$script"; { cat "$script"; echo DUMP; } | "$GIRL" run -; } >"$scratch/out"
      mv "$scratch/out" "$script"
      ;;
    export)
      "$GIRL" run "$script" --graph "$graph"
      "$GIRL" export --graph "$graph" --format girl >"$script"
      rm "$graph"
      ;;
  esac
}

check() {
  "$GIRL" run "$script" --graph "$graph" | cmp - "$scratch/printed" || fail "$1: the script printed something else"
  triples "$graph" | cmp - <(by_list <"$scratch/triples") || fail "$1: the script left another graph"
}

echo "| Script | CPU time | Peak memory |${BASELINE:+ The baseline: CPU time | Peak memory | Times as fast |}"
echo "|---|---:|---:|${BASELINE:+---:|---:|---:|}"
for kind; do
  generate "$kind"
  check "$kind"
  for _ in $(rounds); do
    timed ours "$GIRL" run "$script"
    [ -z "${BASELINE:-}" ] || timed baseline "$BASELINE" run "$script"
  done
  read -r _ cpu peak < <(figures ours)
  [ -z "${BASELINE:-}" ] || read -r _ other_cpu other_peak < <(figures baseline)
  echo "| $kind | $cpu s | $peak MB |${BASELINE:+ $other_cpu s | $other_peak MB | $(ratio "$other_cpu" "$cpu") |}"
done
