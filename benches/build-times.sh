#!/usr/bin/env bash
# What GIRL costs a user's build: a clean one, and then ever more statements in one function. Prints Markdown.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
consumer=$(mktemp -d)
trap 'rm -rf "$consumer"' EXIT
cd "$consumer"
mkdir src
printf '[package]\nname = "consumer"\nedition = "2024"\n[dependencies]\ngirl-lang = { path = "%s" }\n' "$checkout" >Cargo.toml
cp "$checkout/Cargo.lock" .
export CARGO_INCREMENTAL=0 TIMEFORMAT=%1R

# A program whose one macro has this many statements: insertions, retrievals, indexes and labelled jumps in turn.
write_program() {
  {
    echo '#![allow(unused)]'
    echo 'fn main() { let mut g = girl::Graph::new(); let mut x = girl::Value::from(0); girl::girl! { g; DEFINE a, b;'
    for ((n = 0; n < $1; n++)); do
      case $((n % 4)) in
        0) echo "l$n: a b $n;" ;;
        1) echo "a+b 'x;" ;;
        2) echo "a+b.-1 /l$((n + 2)) = x;" ;;
        3) echo "b a x;" ;;
      esac
    done
    echo "l$((($1 + 3) / 4 * 4)): } println!(\"{} {}\", g.len(), g.show(x)); }"
  } >src/main.rs
}

# A program with this many macro calls of one statement each.
write_calls() {
  {
    echo 'fn main() { let mut g = girl::Graph::new(); let mut x = girl::Value::from(0); girl::girl! { g; DEFINE a, b; }'
    for ((n = 0; n < $1; n++)); do
      case $((n % 4)) in
        0) echo "girl::girl! { g; a b $n; }" ;;
        1) echo "girl::girl! { g; a+b 'x; }" ;;
        2) echo "x = girl::girl!(g; a+b.-1).unwrap_or(x);" ;;
        3) echo "girl::girl! { g; b a x; }" ;;
      esac
    done
    echo 'println!("{} {}", g.len(), g.show(x)); }'
  } >src/main.rs
}

seconds() { { time cargo build -q "$@" 2>errors; } 2>&1 || { cat errors >&2; exit 1; }; }

write_program 1
cargo fetch -q
echo "| build, s | debug | release |"
echo "|---|---:|---:|"
for statements in 1 250 500 1000; do
  write_program $statements
  [ $statements = 1 ] && title="clean, one statement" || title="a body of $statements statements"
  debug=$(seconds)
  echo "| $title | $debug | $(seconds --release) |"
done
for calls in 100 200 400 800; do
  write_calls $calls
  debug=$(seconds)
  echo "| $calls calls of one statement | $debug | $(seconds --release) |"
done
