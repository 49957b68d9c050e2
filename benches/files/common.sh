# What the benchmarks of the `girl` command share. They need GNU time.
#
#   GIRL      the command to time [default: a release build of this checkout]
#   BASELINE  another build of it, to time in turn with the first
#   ROUNDS    how often each job runs; every figure is the least of that many [default: 3]
export LC_ALL=C
if [ -z "${GIRL:-}" ]; then
  checkout=$(dirname "${BASH_SOURCE[0]}")/../..
  cargo build -q --release -p girl-cli --manifest-path "$checkout/Cargo.toml"
  GIRL=${CARGO_TARGET_DIR:-$checkout/target}/release/girl
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

rounds() { seq "${ROUNDS:-3}"; }

fail() {
  echo "$*" >&2
  exit 1
}

# timed NAME COMMAND...: adds one run to the figures of NAME, and leaves its output in $scratch/out.
timed() {
  env time -a -o "$scratch/$1.times" -f '%e %U %S %M' "${@:2}" >"$scratch/out" 2>"$scratch/log" ||
    fail "$(cat "$scratch/log")"
}

# figures NAME: the least seconds on the clock, seconds of CPU time and megabytes of its runs, which it then forgets.
figures() {
  awk '
    NR == 1 || $1 < clock { clock = $1 }
    NR == 1 || $2 + $3 < cpu { cpu = $2 + $3 }
    NR == 1 || $4 < peak { peak = $4 }
    END { printf "%.2f %.2f %d\n", clock, cpu, peak * 1024 / 1e6 }
  ' "$scratch/$1.times"
  rm "$scratch/$1.times"
}

ratio() { awk -v a="$1" -v b="$2" 'BEGIN { printf "%.1f", a / b }'; }

# Sorts rows that start with a source and a link, and keeps the order of each list.
by_list() { sort -s -t, -k1,2; }

# triples GRAPH: its triples as `source,link,sink`, by list.
triples() { "$GIRL" export --graph "$1" --format csv | tail -n +2 | cut -d, -f1-3 | by_list; }
