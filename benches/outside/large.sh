#!/usr/bin/env bash
# Imports 20M triples (or as many millions as the argument says) to disk, and asks of them, with 512 MiB of address space.
# It needs GNU time and 4 GB of temporary space.
set -euo pipefail
cd "$(dirname "$0")/../.."
cargo build -q --release -p girl-cli
girl=${CARGO_TARGET_DIR:-target}/release/girl
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
graph=$scratch/graph.redb
rows=${1:-20}000000

# Random triples over 16 links and a fifth as many nodes as rows.
awk -v rows="$rows" 'BEGIN {
  srand(1973)
  print "source,link,sink"
  for (i = 0; i < rows; i++) printf "n%07d,link%d,n%07d\n", rand() * rows / 5, rand() * 16, rand() * rows / 5
}' >"$scratch/rows.csv"

capped() {
  (ulimit -v $((512 * 1024)) && env time -f "$1: %e s, %U s and %S s of CPU, %M KiB at peak" "$girl" "$@" --graph "$graph")
}
capped import "$scratch/rows.csv"
capped stats

IFS=, read -r source link sink < <(tail -1 "$scratch/rows.csv")
capped run - <<<"DEFINE $source, $sink
MATCH $source ?link ?sink
MATCH ?source ?link $sink" | sort >"$scratch/found"
grep -E "^$source,|,$sink\$" "$scratch/rows.csv" | sort -u |
  awk -F, -v source="$source" -v sink="$sink" '$1 == source { print $2, $3 } $3 == sink { print $1, $2 }' |
  sort | diff - "$scratch/found"
echo "$(wc -l <"$scratch/found") rows, forwards and backwards, are the file's"

found=$(capped run - <<<"DEFINE $link
MATCH ?source $link ?sink" | wc -l)
[ "$found" = "$(grep -F ",$link," "$scratch/rows.csv" | sort -u | wc -l)" ]
echo "so are the $found rows of one link"
[ "$(capped export --format csv | wc -l)" = $((rows + 1)) ]
capped verify
