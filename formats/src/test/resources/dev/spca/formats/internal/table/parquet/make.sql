CREATE TABLE plant AS SELECT
  'pump' || i % 2 AS unit,
  TIMESTAMP '2026-01-01' + to_seconds(i) AS ts,
  CASE WHEN i % 7 = 3 THEN NULL ELSE i % 50 / 4 END AS flow,
  (i % 5)::FLOAT AS heat,
  (i % 9 - 4.25)::DECIMAL(9, 2) AS price,
  (-1.5 * (i % 3))::DECIMAL(30, 3) AS large,
  (4000000000 + i % 2)::UINTEGER AS turns,
  i % 3 = 0 AS running,
  {'rpm': i % 11} AS motor,
  [1, 2] AS history,
  DATE '2026-03-04' AS day
FROM range(2100) AS rows(i);
COPY plant TO 'snappy.parquet' (COMPRESSION snappy, ROW_GROUP_SIZE 2048);
COPY (FROM plant LIMIT 40) TO 'zstd.parquet' (COMPRESSION zstd, PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0);
COPY (FROM plant LIMIT 40) TO 'gzip.parquet' (COMPRESSION gzip);
COPY (FROM plant LIMIT 40) TO 'lz4.parquet' (COMPRESSION lz4_raw);
COPY (SELECT ts, tag, value FROM (UNPIVOT (SELECT ts, heat, flow FROM plant LIMIT 3) ON heat, flow INTO NAME tag VALUE value) ORDER BY ts, tag)
  TO 'long.parquet' (COMPRESSION uncompressed);
