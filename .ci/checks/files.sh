# Pictures, which need Graphviz; and the shared N-Triples cases and edge list.
need_package graphviz
cargo test -q --workspace --test command -- --ignored ::graphviz

[ -n "${GIRL_SHARED:-}" ] || exit 0
girl=${CARGO_TARGET_DIR:-target}/debug/girl
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  echo "$*" >&2
  cat "$scratch/log" >&2
  exit 1
}

# import GRAPH FILE [OPTION...] makes GRAPH anew.
import() {
  rm -f "$scratch/$1.girs"
  "$girl" import --graph "$scratch/$1.girs" "${@:2}" 2>"$scratch/log"
}

# The graph as sorted lines, less the numbers of its blank nodes.
lines() {
  "$girl" export --graph "$scratch/$1.girs" --format ntriples | sed -E 's/_:n[0-9]+/_:/g' | sort
}

comes_back_from() {
  "$girl" export --graph "$scratch/first.girs" --format "$1" >"$scratch/out"
  import second "$scratch/out" --format "$1" && [ "$(lines first)" = "$(lines second)" ]
}

for file in "$GIRL_SHARED"/cases/ntriples/valid/*.nt; do
  import first "$file" || fail "refused: $file"
  [ "$(lines first | wc -l)" = "$(grep -acE '^\s*[<_]' "$file")" ] || fail "wrong number of triples: $file"
  for format in ntriples turtle csv; do
    comes_back_from $format || fail "changed by a trip through $format: $file"
  done
done
for file in "$GIRL_SHARED"/cases/ntriples/invalid/*.nt; do
  ! import first "$file" || fail "accepted: $file"
  grep -q "^error: $file:[0-9]" "$scratch/log" || fail "refused without its line: $file"
  [ ! -e "$scratch/first.girs" ] || fail "left a graph: $file"
done
echo "cases ntriples: ok"

routes=$GIRL_SHARED/data/air-routes-latest-edges.csv
import first "$routes" --columns '~from,~label,~to' || fail "refused: $routes"
grep -x 'triples: 57645' <("$girl" stats --graph "$scratch/first.girs")
diff <(awk -F, 'NR > 1 { print $2 "," $4 "," $3 ",node" }' "$routes" | sort) \
  <("$girl" export --graph "$scratch/first.girs" --format csv | tail -n +2 | sort)
echo "air routes: ok"
