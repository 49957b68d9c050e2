# Seeded damage to a large graph on disk, of which GIRS_DAMAGE_ROUNDS asks for more; and two users in one folder.
cargo test -q --workspace --test store -- --ignored damage_to_a_large_graph
if [ "$(id -u)" = 0 ] && command -v setpriv >/dev/null; then
  cargo test -q --workspace --test command -- --ignored shared_folder
else
  echo "the tests with two users are skipped: they need root and setpriv"
fi
