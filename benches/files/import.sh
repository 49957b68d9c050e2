#!/usr/bin/env bash
# How `girl import` scales: CPU time and peak memory of the whole command, its save included.
# It needs GNU time and 1 GB of temporary space. Each figure is the least of as many runs as the argument says, or of 3.
set -euo pipefail
cd "$(dirname "$0")/../.."
cargo build -q --release -p girl-cli
girl=${CARGO_TARGET_DIR:-target}/release/girl
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Random triples over 16 links and a fifth as many nodes as rows.
generate() {
  awk -v rows="$1" -v form="$2" 'BEGIN {
    srand(1973)
    for (i = 0; i < rows; i++) printf form, rand() * rows / 5, rand() * 16, rand() * rows / 5
  }'
}

echo '| Format | Rows | CPU time | Peak memory | A row, ns | A row, bytes |'
echo '|---|---:|---:|---:|---:|---:|'
for format in csv nt; do
  form='n%07d,link%d,n%07d\n'
  [ $format = csv ] || form='<urn:x:n%07d> <urn:x:link%d> <urn:x:n%07d> .\n'
  for millions in 1 3 10; do
    generate "${millions}000000" "$form" >"$scratch/rows.$format"
    rm -f "$scratch/times"
    for _ in $(seq "${1:-3}"); do
      rm -f "$scratch/graph.girs"
      env time -a -o "$scratch/times" -f '%U %S %M' \
        "$girl" import "$scratch/rows.$format" --graph "$scratch/graph.girs" 2>"$scratch/log" ||
        { cat "$scratch/log" >&2; exit 1; }
    done
    awk -v format=$format -v millions=$millions '
      NR == 1 || $1 + $2 < cpu { cpu = $1 + $2 }
      NR == 1 || $3 * 1024 < peak { peak = $3 * 1024 }
      END { printf "| %s | %dM | %.2f s | %d MB | %d | %d |\n", format, millions, cpu, peak / 1e6, cpu * 1000 / millions, peak / 1e6 / millions }
    ' "$scratch/times"
  done
done
