PRAGMA page_size = 512;
CREATE COLLATION z_first (provider = icu, locale = 'de', rules = '&[before 1]'' '' < z <<< Z');
CREATE COLLATION no_punctuation (provider = icu, locale = 'und-u-ka-shifted', deterministic = false);
CREATE TABLE words (
	id INTEGER PRIMARY KEY AUTO,
	w TEXT COLLATE "de_DE" NUMERIC,
	k BLOB AS (sort_key(w, 'sv')) STORED,
	folded TEXT AS (casefold(unaccent(w))) STORED
);
CREATE UNIQUE INDEX by_nocase ON words (w COLLATE NOCASE);
CREATE INDEX by_rtrim ON words (w COLLATE RTRIM);
CREATE INDEX by_locales ON words (w COLLATE "zh_TW", w COLLATE "fr-CI" NOCASE NOACCENT);
CREATE INDEX by_options ON words (w COLLATE "ru-u-kf-upper-kr-grek-cyrl");
CREATE INDEX by_sql_server ON words (w COLLATE Japanese_CI_AS_KS_WS);
CREATE INDEX by_defined ON words (w COLLATE no_punctuation);
CREATE INDEX by_functions ON words (lower(w), upper(w, 'tr'), normalize(w, 'NFD')) WHERE w NOT LIKE 'ä%';
INSERT INTO words (w) VALUES
	('Zoe'), ('Ärger'), ('apple'), ('Part 10'), ('Part 9'), ('Straße'), ('Москва'), ('字'), ('あ'), ('1');
CREATE TABLE ruled (w TEXT COLLATE z_first PRIMARY KEY) WITHOUT ROWID;
INSERT INTO ruled SELECT w FROM words;
