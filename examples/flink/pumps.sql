-- SqlScript runs this in a folder that holds readings.csv and flink-api/target/spca-flink.jar.
CREATE TABLE readings (
  pump STRING, flow DOUBLE, pressure DOUBLE, rpm DOUBLE, bearing DOUBLE, winding DOUBLE, oil DOUBLE
) WITH ('connector' = 'filesystem', 'path' = 'readings.csv', 'format' = 'csv');

ADD JAR 'spca-flink.jar';
CREATE FUNCTION spca_scores AS 'dev.spca.flink.sql.ScoresFunction';
CREATE FUNCTION spca_loadings AS 'dev.spca.flink.sql.LoadingsFunction';

-- The rows that open or close an incident, and those that were set aside.
SELECT pump, incident.state, incident.first_row, incident.culprits, rejected
FROM spca_scores(TABLE readings PARTITION BY pump, DESCRIPTOR(), '--components 2')
WHERE incident.id IS NOT NULL OR rejected IS NOT NULL;

-- The sensors that move together after 2,000 rows.
SELECT pump, component, feature, loading
FROM spca_loadings(
  input => TABLE readings PARTITION BY pump,
  features => DESCRIPTOR(flow, pressure, rpm, bearing, winding, oil),
  options => '--components 2 --emit-every 1000')
WHERE rows_seen = 2000;
