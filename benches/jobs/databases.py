"""DuckDB's and Kuzu's side of databases.rs.

It loads the edge list that its argument names, with integers for nodes, and prints the two versions. Then, for each
line of input with a database and the number of a join, it prints the count and the milliseconds.
"""

import sys
import tempfile
import time
from pathlib import Path
from typing import Callable

import duckdb
import kuzu

SQL: list[str] = [
    "SELECT count(*) FROM r x JOIN r y ON x.b = y.a AND y.b = x.a",
    "SELECT count(*) FROM r x JOIN r y ON x.b = y.a",
    "SELECT count(*) FROM (SELECT DISTINCT x.a, y.b FROM r x JOIN r y ON x.b = y.a)",
    "SELECT count(*) FROM r x JOIN r y ON x.b = y.a JOIN r z ON z.a = x.a AND z.b = y.b",
    "SELECT count(*) FROM r x JOIN r y ON x.b = y.a ANTI JOIN r z ON z.a = x.a AND z.b = y.b WHERE x.a <> y.b",
]
CYPHER: list[str] = [
    "MATCH (a:n)-[:r]->(b:n)-[:r]->(a) RETURN count(*)",
    "MATCH (a:n)-[:r]->(b:n)-[:r]->(c:n) RETURN count(*)",
    "MATCH (a:n)-[:r]->(b:n)-[:r]->(c:n) WITH DISTINCT a.id AS x, c.id AS y RETURN count(*)",
    "MATCH (a:n)-[:r]->(b:n)-[:r]->(c:n), (a)-[:r]->(c) RETURN count(*)",
    "MATCH (a:n)-[:r]->(b:n)-[:r]->(c:n) WHERE a.id <> c.id AND NOT EXISTS { MATCH (a)-[:r]->(c) } RETURN count(*)",
]


def serve(edges: str, scratch: Path) -> None:
    duck = duckdb.connect(config={"threads": 1})
    duck.execute("CREATE TABLE r AS FROM read_csv(?, header = false, columns = {a: 'INT', b: 'INT'})", [edges])
    nodes = scratch / "nodes.csv"
    nodes.write_text("".join(f"{row[0]}\n" for row in duck.sql("SELECT a FROM r UNION SELECT b FROM r").fetchall()))

    graph = kuzu.Connection(kuzu.Database(":memory:", max_num_threads=1))
    graph.execute("CREATE NODE TABLE n(id INT32, PRIMARY KEY (id))")
    graph.execute("CREATE REL TABLE r(FROM n TO n)")
    graph.execute(f"COPY n FROM '{nodes}' (header = false)")
    graph.execute(f"COPY r FROM '{edges}' (header = false)")

    count: dict[str, Callable[[int], int]] = {
        "duckdb": lambda join: duck.execute(SQL[join]).fetchone()[0],
        "kuzu": lambda join: graph.execute(CYPHER[join]).get_next()[0],
    }
    print(f"DuckDB {duckdb.__version__},Kuzu {kuzu.__version__}", flush=True)
    for line in sys.stdin:
        database, join = line.split()
        start = time.perf_counter()
        rows = count[database](int(join))
        print(rows, (time.perf_counter() - start) * 1000, flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        serve(sys.argv[1], Path(folder))
