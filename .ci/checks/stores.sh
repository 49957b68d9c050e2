# The tests that start Redis servers; and the shared scripts on disk, on one server and on a cluster.
need_package redis-server
need_package openssl
cargo test -q --workspace --test store --test brute_force --test records --test command -- --ignored on_redis
if [ -n "${GIRL_SHARED:-}" ]; then
  cargo test -q --workspace --test command -- --ignored shared_cases_pass_outside_memory
fi
