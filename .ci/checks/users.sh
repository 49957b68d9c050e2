# The tests in which two users share a folder, which only root can arrange.
if [ "$(id -u)" = 0 ] && command -v setpriv >/dev/null; then
  cargo test -q --workspace --test command -- --ignored shared_folder
else
  echo "skipped: it needs root and setpriv"
fi
