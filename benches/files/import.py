"""DuckDB's side of import.sh: it reads a CSV file of triples, numbers the names, and writes a database file.

The arguments are the CSV file and the database. It prints how many triples it stored and the seconds that this took,
which leave out Python's start.
"""

import sys
import time

import duckdb


def load(rows: str, database: str) -> int:
    with duckdb.connect(database) as duck:
        duck.execute(
            "CREATE TEMP TABLE r AS FROM read_csv(?, header = false, columns = {s: 'TEXT', l: 'TEXT', v: 'TEXT'})", [rows]
        )
        duck.execute(
            "CREATE TABLE names AS SELECT (row_number() OVER ())::INT AS id, name"
            " FROM (SELECT s AS name FROM r UNION SELECT l FROM r UNION SELECT v FROM r)"
        )
        stored = duck.execute(
            "CREATE TABLE triples AS SELECT a.id AS s, b.id AS l, c.id AS v"
            " FROM r JOIN names a ON a.name = s JOIN names b ON b.name = l JOIN names c ON c.name = v"
        )
        return stored.fetchone()[0]


if __name__ == "__main__":
    start = time.perf_counter()
    print(load(sys.argv[1], sys.argv[2]), f"{time.perf_counter() - start:.2f}")
