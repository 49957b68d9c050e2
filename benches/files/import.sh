#!/usr/bin/env bash
# The whole of `girl import`, its save included, beside DuckDB on every core. The arguments are sizes, in millions of
# rows. PYTHON names a Python that has DuckDB, and common.sh has the other options. The graph that each import leaves
# is checked first. It needs 1 GB of temporary space, and prints Markdown.
set -euo pipefail
here=$(dirname "$0")
source "$here/common.sh"
graph=$scratch/graph.girs
[ $# -gt 0 ] || set -- 1 3 10

# generate ROWS FORM: random triples over 16 links and a fifth as many nodes as rows.
generate() {
  awk -v rows="$1" -v form="$2" 'BEGIN {
    srand(1973)
    for (i = 0; i < rows; i++) printf form, rand() * rows / 5, rand() * 16, rand() * rows / 5
  }'
}

# import NAME COMMAND FILE
import() {
  rm -f "$graph"
  timed "$1" "$2" import "$3" --graph "$graph"
}

# check FORMAT ROWS: RDF keeps a repeated triple once, and a table keeps every row.
check() {
  local prefix= kept=cat
  [ "$1" = csv ] || prefix=urn:x: kept='awk !seen[$0]++'
  import check "$GIRL" "$scratch/rows.$1"
  triples "$graph" | cmp - <(generate "$2" "${prefix}n%07d,${prefix}link%d,${prefix}n%07d\n" | (set -f && $kept) | by_list) ||
    fail "$1: the import left another graph"
}

duckdb() {
  rm -f "$scratch/peer.duckdb"
  timed duckdb "${PYTHON:-python3}" "$here/import.py" "$scratch/rows.csv" "$scratch/peer.duckdb"
  read -r stored seconds <"$scratch/out"
  [ "$stored" = "$1" ] || fail "DuckDB stored $stored rows of $1"
  echo "$seconds" >>"$scratch/duckdb.clock"
}

echo "| Format | Rows | Time | Peak memory | DuckDB: time | Peak memory | Times as fast |${BASELINE:+ The baseline: time | Times as fast |}"
echo "|---|---:|---:|---:|---:|---:|---:|${BASELINE:+---:|---:|}"
for format in csv nt; do
  form='n%07d,link%d,n%07d\n'
  [ $format = csv ] || form='<urn:x:n%07d> <urn:x:link%d> <urn:x:n%07d> .\n'
  for millions; do
    rows=${millions}000000 peer='| |'
    generate "$rows" "$form" >"$scratch/rows.$format"
    check $format "$rows"
    for _ in $(rounds); do
      import ours "$GIRL" "$scratch/rows.$format"
      [ -z "${BASELINE:-}" ] || import baseline "$BASELINE" "$scratch/rows.$format"
      [ $format != csv ] || duckdb "$rows"
    done
    read -r clock _ peak < <(figures ours)
    if [ $format = csv ]; then
      read -r _ _ peer_peak < <(figures duckdb)
      peer_clock=$(sort -n "$scratch/duckdb.clock" | head -n 1 && rm "$scratch/duckdb.clock")
      peer="$peer_clock s | $peer_peak MB | $(ratio "$peer_clock" "$clock")"
    fi
    [ -z "${BASELINE:-}" ] || read -r other_clock _ < <(figures baseline)
    echo "| $format | ${millions}M | $clock s | $peak MB | $peer |${BASELINE:+ $other_clock s | $(ratio "$other_clock" "$clock") |}"
  done
done
