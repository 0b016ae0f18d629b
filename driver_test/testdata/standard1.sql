ALTER DATABASE main SET rules = standard;
CREATE TABLE people (
	nick TEXT,
	name TEXT COLLATE de NOCASE CHECK (trim(name) <> 'nobody'),
	early AS (coalesce(nick, name) < 'z') STORED
);
CREATE TABLE log (name TEXT, email CITEXT AS (NULL));
CREATE UNIQUE INDEX one_name ON people (trim(name));
CREATE VIEW names AS SELECT coalesce(nick, name) || '' AS name, early FROM people;
CREATE VIEW loud AS SELECT upper(name) AS shown, early FROM names;
CREATE VIEW found AS SELECT name FROM people WHERE trim(name) ILIKE 'IR%' AND starts_with(name, 'I') AND strpos(name, 'K') = 5;
CREATE TRIGGER logged AFTER INSERT ON people WHEN trim(new.name) = 'ärger' BEGIN
	INSERT INTO log (name) SELECT new.name WHERE lower(new.name) < 'b';
END;
INSERT INTO people VALUES (NULL, 'zoo'), (NULL, 'Ärger'), (NULL, 'irmak');
