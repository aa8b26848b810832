-- The current database's definitions, for comparing two: kind, name, phase, text. Copies are made from SHOW CREATE.
SELECT 'table', CAST(table_name AS CHAR), 0, 'table'
FROM information_schema.tables WHERE table_schema = DATABASE() AND table_type <> 'VIEW'
UNION ALL
SELECT 'storage', CAST(table_name AS CHAR), 0, CAST(CONCAT_WS(' ', engine, table_collation) AS CHAR)
FROM information_schema.tables WHERE table_schema = DATABASE() AND table_type <> 'VIEW'
UNION ALL
SELECT 'column', CAST(CONCAT(table_name, '.', column_name) AS CHAR), 0, CONCAT_WS(' ',
    CAST(column_type AS CHAR), CONCAT('COLLATE ', CAST(collation_name AS CHAR)), IF(is_nullable = 'NO', 'NOT NULL', NULL),
    CONCAT('DEFAULT ', NULLIF(REPLACE(CAST(column_default AS CHAR), CONCAT('`', CAST(DATABASE() AS CHAR), '`.'), ''), 'NULL')),
    NULLIF(CAST(extra AS CHAR), ''), NULLIF(CAST(generation_expression AS CHAR), ''))
FROM information_schema.columns
WHERE table_schema = DATABASE()
    AND table_name NOT IN (SELECT table_name FROM information_schema.views WHERE table_schema = DATABASE())
UNION ALL
SELECT 'index', CAST(CONCAT(table_name, '.', index_name) AS CHAR), 0, CAST(CONCAT(IF(non_unique, '', 'UNIQUE '), index_type, ' (',
    GROUP_CONCAT(CONCAT_WS(' ', column_name, sub_part) ORDER BY seq_in_index SEPARATOR ', '), ')') AS CHAR)
FROM information_schema.statistics WHERE table_schema = DATABASE() GROUP BY table_name, index_name, non_unique, index_type
UNION ALL
SELECT 'constraint', CAST(CONCAT(r.table_name, '.', r.constraint_name) AS CHAR), 0, CAST(CONCAT(
    'FOREIGN KEY (', GROUP_CONCAT(k.column_name ORDER BY k.ordinal_position SEPARATOR ', '), ') REFERENCES ', r.referenced_table_name,
    ' (', GROUP_CONCAT(k.referenced_column_name ORDER BY k.ordinal_position SEPARATOR ', '), ') ON UPDATE ', r.update_rule,
    ' ON DELETE ', r.delete_rule) AS CHAR)
FROM information_schema.referential_constraints r
JOIN information_schema.key_column_usage k
    ON k.table_schema = DATABASE() AND k.table_name = r.table_name AND k.constraint_name = r.constraint_name
    AND k.referenced_column_name IS NOT NULL
WHERE r.constraint_schema = DATABASE()
GROUP BY r.table_name, r.constraint_name, r.referenced_table_name, r.update_rule, r.delete_rule
UNION ALL
SELECT 'constraint', CAST(constraint_name AS CHAR), 0, CAST(CONCAT('CHECK ', check_clause) AS CHAR)
FROM information_schema.check_constraints WHERE constraint_schema = DATABASE()
UNION ALL
SELECT 'view', CAST(table_name AS CHAR), 0, REPLACE(CAST(view_definition AS CHAR), CONCAT('`', CAST(DATABASE() AS CHAR), '`.'), '')
FROM information_schema.views WHERE table_schema = DATABASE()
UNION ALL
SELECT 'trigger', CAST(trigger_name AS CHAR), 0, CONCAT_WS(' ', CAST(action_timing AS CHAR), CAST(event_manipulation AS CHAR), 'ON',
    CAST(event_object_table AS CHAR), CAST(action_statement AS CHAR))
FROM information_schema.triggers WHERE trigger_schema = DATABASE()
UNION ALL
SELECT LOWER(CAST(routine_type AS CHAR)), CAST(routine_name AS CHAR), 0, CAST(routine_definition AS CHAR)
FROM information_schema.routines WHERE routine_schema = DATABASE()
UNION ALL
SELECT 'event', CAST(event_name AS CHAR), 0, CAST(event_definition AS CHAR)
FROM information_schema.events WHERE event_schema = DATABASE()
