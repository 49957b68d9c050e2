#!/usr/bin/env bash
# A two-step `MATCH` over 50,000 random edges, by the whole command, on a snapshot and on a Redis server that this
# starts. Both must print the same rows. It needs redis-server, common.sh has the options, and it prints Markdown.
set -euo pipefail
source "$(dirname "$0")/common.sh"
port=${PORT:-7393}
redis-server --port "$port" --bind 127.0.0.1 --dir "$scratch" --save '' --unixsocket "$scratch/socket" >"$scratch/server.log" &
trap "kill $!; rm -rf '$scratch'" EXIT
# The socket is this server's own, so nothing is sent to another that may hold the port.
ask() { redis-cli -s "$scratch/socket" "$@"; }
until ask ping >/dev/null 2>&1; do
  kill -0 $! 2>/dev/null || fail "$(cat "$scratch/server.log")"
  sleep 0.1
done
commands() { ask info stats | sed -n 's/^total_commands_processed:\([0-9]*\).*/\1/p'; }

echo 'MATCH ?a r ?b, ?b r ?c' >"$scratch/match.girl"
echo '| Nodes | Rows | In memory | On Redis | Times as long | Commands |'
echo '|---:|---:|---:|---:|---:|---:|'
for nodes in 3500 10000 50000; do
  file=$scratch/$nodes.girs url="redis://127.0.0.1:$port?graph=g$nodes"
  awk -v nodes=$nodes 'BEGIN { srand(1973); for (i = 0; i < 50000; i++) printf "n%d,r,n%d\n", rand() * nodes, rand() * nodes }' >"$scratch/edges.csv"
  for graph in "$file" "$url"; do
    timed import "$GIRL" import "$scratch/edges.csv" --graph "$graph"
  done
  # The first question builds the server's index, which stays.
  "$GIRL" run "$scratch/match.girl" --graph "$url" >"$scratch/rows"
  for _ in $(rounds); do
    timed memory "$GIRL" run "$scratch/match.girl" --graph "$file"
    cmp "$scratch/out" "$scratch/rows"
    before=$(commands)
    timed redis "$GIRL" run "$scratch/match.girl" --graph "$url"
    sent=$(($(commands) - before))
  done
  read -r memory _ < <(figures memory)
  read -r redis _ < <(figures redis)
  echo "| $nodes | $(wc -l <"$scratch/rows") | $memory s | $redis s | $(ratio "$redis" "$memory") | $sent |"
done
