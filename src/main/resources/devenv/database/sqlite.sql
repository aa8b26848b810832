-- A database's definitions, for comparing two: kind, name, phase, text.
WITH own AS (SELECT * FROM sqlite_master WHERE name NOT LIKE 'sqlite\_%' ESCAPE '\'),
    plain AS (SELECT name FROM own WHERE type = 'table' AND sql NOT LIKE 'CREATE VIRTUAL%')
SELECT CASE WHEN sql LIKE 'CREATE VIRTUAL%' THEN 'virtual table' ELSE type END, name, 0, sql FROM own
UNION ALL
SELECT 'column', plain.name || '.' || c.name, 0,
    trim(c.type || iif(c.pk, ' PRIMARY KEY', '') || iif(c."notnull", ' NOT NULL', '') || coalesce(' DEFAULT ' || c.dflt_value, ''))
        || iif(c.type = '', ' (no type)', '')
FROM plain, pragma_table_xinfo(plain.name) c
UNION ALL
SELECT 'constraint', plain.name || '.' || k."from", 0,
    'REFERENCES ' || k."table" || coalesce(' (' || k."to" || ')', '') || ' ON UPDATE ' || k.on_update || ' ON DELETE ' || k.on_delete
FROM plain, pragma_foreign_key_list(plain.name) k
UNION ALL
SELECT 'constraint', plain.name || ' (' || (SELECT group_concat(name, ', ') FROM pragma_index_info(i.name)) || ')', 0, 'UNIQUE'
FROM plain, pragma_index_list(plain.name) i WHERE i.origin = 'u'
