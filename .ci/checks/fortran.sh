# Ports against gfortran, and a deck through the command and the Cargo project that it writes.
need_package gfortran
cargo test --workspace --test porting -- --ignored

outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
decks=(examples/decks/network.for)
[ -z "${GIRL_SHARED:-}" ] || decks+=("$GIRL_SHARED"/cases/decks/*.for)
cargo test -q --workspace --test command --no-run
for deck in "${decks[@]}"; do
  project=$outside/$(basename "$deck" .for)
  target/debug/girl port "$deck" --out "$project" --girl-path .
  cp Cargo.lock "$project"
  (cd "$project" && cargo fmt --check)
  # With the workspace's profile, the dependencies that the tests built are used again.
  sed -i '/^\[profile.dev\]/,/^\[workspace\]/c [profile.dev]\ndebug = "line-tables-only"' "$project/Cargo.toml"
  cargo run -q --manifest-path "$project/Cargo.toml" --target-dir target |
    diff - "${deck%.for}.out"
  echo "deck $(basename "$deck"): ok"
done
