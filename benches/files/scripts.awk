# Writes a script of about `lines` lines of one `kind`. What the script must print goes to the file `printed`, and the
# triples that it must leave go to the file `triples`.

function pick(count) { return int(rand() * count) }
function node() { return "n" pick(nodes) }
function link() { return "link" pick(16) }
function line(text) { print text; lines-- }
function expect(source, via, sink) { print source "," via "," sink >triples }

function define(stem, count,    i, names) {
  for (i = 0; i < count; i++) {
    names = names (i % 8 ? ", " : "") stem i
    if (i % 8 == 7 || i == count - 1) { line("DEFINE " names); names = "" }
  }
}

# Each of these expects one sink, and gives its spelling in a statement.
function name(source, via,    it) { expect(source, via, it = node()); return it }
function integer(source, via,    it) { expect(source, via, it = pick(1000000)); return "\"" it "\"" }
function float(source, via,    it) { expect(source, via, it = pick(1000) ".25"); return "\"" it "\"" }
function text(source, via,    it) { expect(source, via, it = "text " pick(nodes)); return "'//" it "'" }
function any(source, via,    which) {
  which = pick(4)
  return which < 2 ? name(source, via) : which < 3 ? integer(source, via) : text(source, via)
}

function definitions(    i) {
  for (i = 0; lines > 2; i++) line("DEFINE n" i)
  line("n0 n1 n" i - 1)
  expect("n0", "n1", "n" i - 1)
}

function alternating(    source, via) {
  define("link", 16)
  for (nodes = 1; lines > 0; nodes++) {
    line("DEFINE " (source = "n" nodes - 1))
    via = link()
    line(source " " via " (" name(source, via) ", " integer(source, via) ")")
  }
}

function insertions(    source, via) {
  if (kind == "labelled") line("start:")
  while (lines > 0) {
    source = node()
    via = link()
    if (kind == "numbers") line(source " " via " " (pick(2) ? integer(source, via) : float(source, via)))
    else line(source " " via " " (kind == "texts" ? text(source, via) : name(source, via)))
  }
}

# A line for each list, so that `DUMP` and the export write as many lines.
function lists(    i, source, via, sinks, more) {
  for (i = 0; lines > 0; i++) {
    source = "n" int(i / 16)
    via = "link" i % 16
    sinks = any(source, via)
    for (more = pick(3); more > 0; more--) sinks = sinks ", " any(source, via)
    line(source " " via " (" sinks ")")
  }
}

function retrievals(    i, first, second, from) {
  for (i = 0; i < nodes; i++) {
    line("n" i " link0 (" (first["n" i] = name("n" i, "link0")) ", " (second["n" i] = name("n" i, "link0")) ")")
  }
  while (lines > 0) {
    from = node()
    line(from "+link0+link0.2" (kind == "transfers" ? "/missing" : "") "'found")
    if (lines % 100 == 0) { line("PRINT found"); print second[first[from]] >printed }
  }
  line("missing:")
}

function basic(    a, b, step) {
  line("LET a = " (a = 1))
  line("LET b = " (b = 0))
  while (lines > 0) {
    line("LET a = (a * 31 + " (step = pick(1000)) ") MOD 1000003")
    a = (a * 31 + step) % 1000003
    line("IF a > " (step = pick(1000000)) " THEN LET b = b + 1")
    b += a > step
    line("PRINT \"so far\", a, b")
    print "so far", a, b >printed
  }
}

BEGIN {
  srand(1973)
  printf "" >printed
  printf "" >triples
  nodes = int(lines / 10)
  if (kind == "definitions") definitions()
  else if (kind == "alternating") alternating()
  else if (kind == "basic") basic()
  else {
    define("link", 16)
    define("n", nodes)
    if (kind == "retrievals" || kind == "transfers") retrievals()
    else if (kind == "dump" || kind == "export") lists()
    else insertions()
  }
}
