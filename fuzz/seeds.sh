# Sourced by `run`: writes the seeds of $target into $corpus, from the project's docs, examples and tests.

# Each fenced block of the docs in this language.
blocks() {
  awk -v fence="\`\`\`$1" -v to="$corpus/$1-" '
    /^```/ { close(file); file = ($0 == fence) ? to (++n) : ""; next }
    file { sub(/^(girl>|  \.\.\.) /, ""); print > file }' docs/*.md
}
# Each line of standard input.
lines() { sort -u | split -l 1 -a 4 - "$corpus/$1-"; }
# The first group of each match of a Perl pattern, in these files.
matches() {
  PATTERN=$1 TO="$corpus/$2-" perl -0777 -ne '
    while (/$ENV{PATTERN}/gs) {
      my $text = $1; $text =~ s/\\\n\s*//g; $text =~ s/\\n/\n/g; $text =~ s/\\t/\t/g; $text =~ s/\\"/"/g;
      open my $file, ">", $ENV{TO} . ++$n; print $file $text;
    }' "${@:3}"
}
strings_of() { matches '"((?:[^"\\]|\\.)*)"' string "$@"; }
macro_bodies() { matches "(?:$1)! ?(?|\\{\\s*\\w+;(.*?)\\n? +\\}\\n|\\(\\w+;(.*?)\\)[;.,)])" body "${@:2}"; }

case $target in
statement)
  matches '`([^`\n]+)`' form docs/language.md
  grep -h '^G ' examples/decks/*.for examples/*/src/*.grs | cut -c2-72 | lines card
  ;;
macros) macro_bodies 'girl|pirl|query' docs/*.md examples/*.rs tests/girl/*/*.rs ;;
pattern)
  matches '`([^`\n]+)`' form docs/patterns.md docs/pirl.md
  macro_bodies 'pirl|query' tests/girl/patterns/*.rs
  cat "$corpus"/body-* | tr ';' '\n' | sed -E 's/\b[a-z][a-z_]{2,}\b/l/g; s/!=/#/g' | lines line
  ;;
script)
  blocks girl
  blocks console
  strings_of girl-cli/tests/command/{basic,patterns,scripts,taxl}.rs
  ;;
grs)
  cp examples/*/src/*.grs girl-build/tests/compiled/src/*.grs "$corpus"
  matches '(fn .*?\n\}\n)' function "$corpus"/*.grs
  sed -i '1i G EXECUTE g' "$corpus"/function-*
  strings_of girl-build/tests/expand.rs
  ;;
deck) cp examples/decks/*.for girl-fortran/tests/*/*.{f,for} "$corpus" ;;
format)
  matches 'FORMAT *(\([^\n]*\n)' format girl-fortran/tests/fortran/*.f
  for seed in "$corpus"/format-*; do cat girl-fortran/tests/fortran/input.in >>"$seed"; done
  ;;
snapshot)
  cp girs-store/src/snapshot/version-1.girs "$corpus"
  for script in 'CREATE a 1\nPUT b into a\nPUT C 2 into b\nCREATE d\nSAVE d' \
    'DEFINE a, l\nAFFIRM a l [a l 2.5]\nDENY a l a\nPIRL a l <a, <a+l>>'; do
    printf '%b\n' "$script" | cargo run -q -p girl-cli -- run - --graph "$corpus/${script%% *}.girs"
  done
  ;;
import) strings_of girl-runtime/src/exchange/tests/*.rs girl-runtime/src/taxl/tests/mod.rs ;;
esac
