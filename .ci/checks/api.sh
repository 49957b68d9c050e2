# The public items, features and flags are those of .ci/api/promised.txt. With GIRL_REGENERATE=1, new ones are added to it.
export LC_ALL=C
target=${CARGO_TARGET_DIR:-target}
promised=.ci/api/promised.txt
found=$(mktemp)
trap 'rm -f "$found"' EXIT

cargo fmt --manifest-path .ci/api/Cargo.toml --check
crates=(girl girl_runtime girs_store girl_build girl_fortran_rt)
files=("${crates[@]/#/$target/doc/}")
# Cargo would take an earlier run's output for this one's.
rm -f "${files[@]/%/.json}" "${files[@]/%//index.html}"
RUSTDOC=$PWD/.ci/api/rustdoc-json cargo doc -q --workspace --no-deps --all-features
cargo test -q --workspace --test command --no-run
{
  cargo run -q --locked --manifest-path .ci/api/Cargo.toml --target-dir "$target" -- "${files[@]/%/.json}" |
    # Without the private modules in a type's path, so that moving a file changes nothing.
    sed -E 's/(gir[ls]_[a-z_]+(::exchange|::taxl)?)(::[a-z_]+)*::([A-Z])/\1::\4/g'
  for package in . girs-store girl-fortran-rt; do
    sed -n "/^\[features\]/,/^\[dep/s|^\([a-z-]*\) = .*|feature \1 of $package|p" "$package/Cargo.toml"
  done
  for command in $("$target/debug/girl" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' | grep -vx help); do
    "$target/debug/girl" help "$command" | sed -nE "s/^ +(-., )?(--[a-z-]+).*/girl $command \2/p"
  done
} | sort -u >"$found"

if comm -23 "$promised" "$found" | grep .; then
  echo "these public items are gone or have changed, which breaks programs that use them"
  exit 1
elif [ -n "${GIRL_REGENERATE:-}" ]; then
  cp "$found" "$promised"
elif comm -13 "$promised" "$found" | grep .; then
  echo "these public items are new; to promise them, run: GIRL_REGENERATE=1 bash -euo pipefail .ci/checks/api.sh"
  exit 1
fi
