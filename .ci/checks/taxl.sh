# The TAXL report's own range tables, listings and salary program, on its personnel file, in both layouts.
[ -n "${GIRL_SHARED:-}" ] || exit 0
cargo test -q --workspace --test command --no-run
girl=${CARGO_TARGET_DIR:-target}/debug/girl
cases=$GIRL_SHARED/cases/taxl
# Runs the lines of standard input after those that build the file.
ask() { cat "$cases/figure-2.girl" - | "$girl" run - --layout "$layout"; }

for layout in packed unpacked; do
  rows=0
  while IFS=$'\t' read -r range nodes; do
    found=$(ask <<<"WRITE only $range" | LC_ALL=C sort | paste -sd';' | sed 's/;/; /g')
    if [ "$found" != "${nodes:-Null range}" ]; then
      echo "$range: expected $nodes, and found $found"
      exit 1
    fi
    rows=$((rows + 1))
  done < <(tail -n +2 "$cases/ranges.tsv")
  [ "$rows" = 60 ]

  # The file spells its salaries without the report's dollar signs.
  listings=$(ask <<'SCRIPT'
WRITE Department within Humanities
WRITE Professor within Electrical Engineering
WRITE Miller
WRITE School of Engineering
WRITE Provost
COUNT Department within Stanford wherever Professor is within Department
PRINT Salary within Laurel, COUNT Salary within Stanford
SCRIPT
  )
  diff <(echo "$listings") - <<'LISTINGS'
Communication Department
  Professor Parker
Computer Science Department
  Student Sheldon Becker
  Professor Miller
    Secretary Grace Mickelson
    Secretary Carla West
      Salary Classified
  Chairman Professor Forsythe
Null range
Professor Miller
  Secretary Grace Mickelson
  Secretary Carla West
    Salary Classified
Assoc. Provost Miller
  Secretary Carla West <occurs above>
School of Engineering
  Electrical Engineering Department
    Student Hardy
      Salary 300.53
      Wife Susan
  Mechanical Engineering Department
    Student Hardy <occurs above>
    Student Laurel
      Salary 400
Provost Lyman
  Assoc. Provost Moses
  Assoc. Provost Miller
    Secretary Carla West
      Salary Classified
Assoc. Provost Moses <occurs above>
Assoc. Provost Miller <occurs above>
2
400 3
LISTINGS

  raise="$(sed -n '/^FOREACH Salary within Secretary/,/^NEXT/p' "$GIRL_SHARED/papers/taxl-1970.txt")
WRITE only Salary"
  # The file's one secretary with a salary has no figure for it, so the program needs some first.
  refusal=$(ask <<<"$raise" 2>&1) && exit 1
  grep -qF '`Salary Classified` has no numeric label' <<<"$refusal"
  ask <<<"LABEL Classified as \$300.53
PUT Salary 500 into Mickelson
$raise" | diff - <(printf 'Salary %s\n' 'Classified 330.583' 300.53 400 550)
done
echo "case taxl: $rows ranges, the listings and the salaries: ok"
