# The WordNet example; and the shared Rust cases, built in a crate outside the checkout.
need_package wordnet-base
cargo test -q --workspace --example wordnet -- --ignored

if [ -n "${GIRL_SHARED:-}" ]; then
  outside=$(mktemp -d)
  trap 'rm -rf "$outside"' EXIT
  mkdir -p "$outside/src/bin"
  cp "$GIRL_SHARED"/cases/rust/*.rs "$outside/src/bin"
  cp Cargo.lock "$outside"
  cat >"$outside/Cargo.toml" <<TOML
[package]
name = "outside"
edition = "2024"

[dependencies]
girl-lang = { path = "$PWD" }

[profile.dev]
debug = "line-tables-only"
TOML
  for program in "$outside"/src/bin/*.rs; do
    name=$(basename "$program" .rs)
    cargo run -q --manifest-path "$outside/Cargo.toml" --target-dir target --bin "$name" |
      diff - "$GIRL_SHARED/cases/rust/$name.out"
    echo "case rust/$name: ok"
  done
fi
