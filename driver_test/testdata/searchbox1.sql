PRAGMA page_size = 512;
CREATE TABLE notes (id INTEGER PRIMARY KEY, body TEXT, nearness AS (similarity(body, 'dusseldorf')) STORED);
CREATE INDEX by_distance ON notes (levenshtein(body, '臺灣'));
CREATE VIRTUAL TABLE german USING fts5 (body, content = notes, content_rowid = id, tokenize = 'language de-DE');
CREATE VIRTUAL TABLE russian USING fts5 (body, content = notes, content_rowid = id, tokenize = 'language ru');
CREATE VIRTUAL TABLE chinese USING fts5 (body, content = notes, content_rowid = id, tokenize = 'language zh');
CREATE VIRTUAL TABLE parts USING fts5 (body, content = notes, content_rowid = id, tokenize = 'substring');
CREATE VIEW found AS SELECT rowid AS id FROM german(search_query('haus'));
INSERT INTO notes (body) VALUES
	('Häuser in Düsseldorf'), ('O’Dwyer’s Wi-Fi 🔥'), ('Slack에 자료를 올렸다'), ('Читаю новые книги'), ('臺灣圖書館');
INSERT INTO german (german) VALUES ('rebuild');
INSERT INTO russian (russian) VALUES ('rebuild');
INSERT INTO chinese (chinese) VALUES ('rebuild');
INSERT INTO parts (parts) VALUES ('rebuild');
